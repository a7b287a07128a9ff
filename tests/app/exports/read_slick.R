# Checks a file against the slots that Slick 1.0.3 documents, and prints some of its content.
# Debian has no Slick, so the classes are declared in a stand-in of the same name.
stand_in <- attach(NULL, name = "package:Slick")
setPackageName("Slick", stand_in)
setClassUnion("words", c("character", "list"), where = stand_in)
declare <- function(name, ...) setClass(name, slots = c(...), where = stand_in)
named <- c(Code = "words", Label = "words", Description = "words", Preset = "list")
chart <- c(named, Value = "array", Misc = "list")
timed <- c(chart, Time = "numeric", TimeLab = "words", Target = "numeric", Limit = "numeric")
declare("MPs", named, Color = "character")
declare("OMs", Factors = "data.frame", Design = "data.frame", Preset = "list")
declare("Boxplot", chart, Defaults = "list")
declare("Kobe", timed, Defaults = "list", TimeTerminal = "numeric")
declare("Quilt", chart, Color = "words", MinValue = "numeric", MaxValue = "numeric")
declare("Spider", chart)
declare("Timeseries", timed, TimeNow = "numeric", RefPoints = "list")
declare("Tradeoff", chart)
charts <- c("Boxplot", "Kobe", "Quilt", "Spider", "Timeseries", "Tradeoff")
parts <- c("MPs", "OMs", charts)
declare("Slick", setNames(parts, parts),
  Title = "words", Subtitle = "words", Date = "character", Author = "character",
  Email = "character", Institution = "character", Introduction = "words"
)

slick <- readRDS(commandArgs(TRUE)[1])
stopifnot(isS4(slick), identical(class(slick), structure("Slick", package = "Slick")))
invisible(validObject(slick, complete = TRUE))
stopifnot(identical(slick@OMs@Design$OM, slick@OMs@Factors$Level))

say <- function(name, values) cat(name, format(values, digits = 15, trim = TRUE), "\n", sep = "\t")
for (name in charts) {
  part <- slot(slick, name)
  stopifnot(length(part@Code) == length(part@Label), length(part@Code) == length(part@Description))
  say(name, c(dim(part@Value), length(part@Code)))
}
say("oms", nrow(slick@OMs@Design))
say("time", c(range(slick@Timeseries@Time), slick@Timeseries@TimeNow, range(slick@Kobe@Time)))
say("kobe", slick@Kobe@Value[7, 2, 3, 1, ])
say("catch", slick@Timeseries@Value[7, 2, 3, 3, ])
say("box", slick@Boxplot@Value[7, 2, 3, 1])
say("quilt", slick@Quilt@Value[2, 3, startsWith(slick@Quilt@Code, "Average catch")])
say("safety", slick@Spider@Value[2, 3, 3])
say("steadiness", slick@Boxplot@Value[7, 2, 3, 4])
say("spider", range(slick@Spider@Value))
say("star", utf8ToInt(substring(slick@MPs@Label[3], nchar(slick@MPs@Label[3]) - 1))[1])
