"""The words that a newcomer meets, in the order that builds each on those before."""

from mse_app.results.replays import ABOUT_BTARGET
from mse_core.i18n import N_

TERMS = {
    N_("Stock"): N_("The fish of one kind in one area, managed together."),
    N_("Stock size (biomass, B)"): N_("The weight of the stock. It is never known exactly."),
    N_("Catch limit (TAC)"): N_("The total allowable catch: the most that may be taken in a year."),
    N_("Survey (index)"): N_("A yearly sample that rises and falls with the stock, plus noise."),
    N_("Fishing rate (F)"): N_("How hard the stock is fished: roughly, the share caught a year."),
    N_("Best lasting catch (MSY)"): N_(
        "Maximum sustainable yield: the largest catch that can be taken year after year."
    ),
    N_("Bmsy and Fmsy"): N_(
        "The stock size and the fishing rate that give MSY. Fishing above Fmsy is overfishing."
    ),
    N_("Unfished stock (K)"): N_("The stock size with no fishing. B/K is the share that is left."),
    N_("Limit (Blim)"): N_("The stock size below which too few young may be born to replace it."),
    N_("Target (Btarget)"): ABOUT_BTARGET,
    N_("Trigger (Btrigger)"): N_("The stock size below which a rule starts to fish less hard."),
    N_("Spawning stock (SSB)"): N_("The weight of the fish that are old enough to spawn."),
    N_("Rule (management procedure, MP)"): N_(
        "A recipe, agreed in advance, that turns each year's data into a TAC."
    ),
    N_("Model (operating model, OM)"): N_(
        "One account of how the stock really behaves, on which rules are tried."
    ),
    N_("Reference and robustness models"): N_(
        "The likeliest models decide between rules. Less likely ones show where a rule breaks."
    ),
    N_("Future (replicate)"): N_("One simulated run of years, with its own good and bad luck."),
    N_("Seed"): N_("A number that fixes the luck, so that a run can be repeated."),
    N_("Median"): N_("The middle value: half of the futures are above it, and half below."),
    N_("Monte Carlo error"): N_(
        "How far a figure would move with other luck. More futures cut it."
    ),
    N_("Objective"): N_("Something that a rule must achieve, stated so that it passes or fails."),
    N_("Kobe plot"): N_("Stock size against fishing rate. Green is enough fish, fished lightly."),
    N_("Trade-off and frontier"): N_(
        "More catch usually costs safety. The frontier is the most catch for each level of risk."
    ),
    N_("Tuning"): N_("Adjusting a rule until it just meets a target, such as a level of risk."),
    N_("Exceptional circumstances"): N_(
        "New data unlike anything that was simulated, so that the rule needs a second look."
    ),
    N_("Management strategy evaluation (MSE)"): N_(
        "Trying rules on many simulated futures, before trusting one with a real fishery."
    ),
}

# For the descriptions of models: by the English words that call for it, a term and its meaning.
MODELLING_TERMS = {
    "assessment": (
        N_("Assessment"),
        N_("The analysis that estimates a stock's past and present size from its data."),
    ),
    "schaefer|aspic": (
        N_("Schaefer and ASPIC"),
        N_("A simple model that follows only the stock's total weight, and a program to fit it."),
    ),
    "least squares": (
        N_("Least squares"),
        N_("Choosing the values that bring a model closest to the data."),
    ),
    "prior": (N_("Prior"), N_("What is believed about a value before the data are seen.")),
    "r": (N_("Growth rate (r)"), N_("How fast a small stock grows in a year with no fishing.")),
    "natural mortality": (
        N_("Natural mortality"),
        N_("The rate of death from all causes but fishing. At 0.2, about a fifth die each year."),
    ),
    "recruitment": (N_("Recruitment"), N_("The young fish that join the stock each year.")),
    "selectivity": (N_("Selectivity"), N_("How readily the gear takes fish of each age.")),
}
