# Writes the files of this folder: the same objects, in each of R's own ways of saving.
shared <- new.env(parent = baseenv())
shared$self <- shared
deep <- shared
for (i in 1:300) deep <- new.env(hash = FALSE, parent = deep)
compiled <- compiler::cmpfun(function(x, ...) {
  inner <- function(y) switch(y, a = stop("never run"), b = x[[1]] + 1i)
  for (i in seq_along(x)) x[i] <- inner(x[i]) + inner(x[i])
  x
})
environment(compiled) <- deep
setClass("Box", representation(counts = "array", label = "character"))
code <- list(compiled, sum, `if`, asNamespace("stats"), .BaseNamespaceEnv, globalenv(), shared,
             new("externalptr"), expression(a + b), 2i, as.raw(1:3))
data <- list(
  sequence = 1990:1994,
  strings = as.character(3:5),
  wrapped = sort(c(3, 1, 2)),
  gaps = c(a = 1L, b = NA),
  reals = c(NA, -Inf, 0.1),
  flags = c(TRUE, NA),
  words = c("morue \u00e0 l'\u00e9t\u00e9?", iconv("\u00e9", "UTF-8", "latin1"), "", "two\nlines"),
  formula = rec ~ a * ssb * exp(-b * ssb),
  box = new("Box", counts = array(1:12, c(2, 3, 2), list(c("x", "y"), 2001:2003, NULL)), label = "L")
)
save(code, data, file = "gzip.RData", version = 3)
save(code, data, file = "bzip2.RData", version = 2, compress = "bzip2")
save(code, data, file = "xz.RData", compress = "xz")
save(code, data, file = "ascii.RData", ascii = TRUE, compress = "gzip")
native <- gzfile("native.rds", "wb")
writeBin(serialize(list(code = code, data = data), NULL, xdr = FALSE), native)
close(native)
