# Writes small samples with ties, counts and late entry, and R's answers for them. Run it from the repository's root.
library(survival)
set.seed(11)
numbers <- function(values) paste0("[", paste(sprintf("%.12g", values), collapse = ", "), "]")
case <- function(name, ...) {
  fields <- list(...)
  sprintf('  {"name": "%s", %s}', name, paste0('"', names(fields), '": ', sapply(fields, numbers), collapse = ", "))
}

# Ages on a coarse grid, so that entries, failures and survivors fall on the same ones.
n <- 45
rows <- data.frame(group = rep(0:2, length.out = n), entry = sample(c(0, 0, 4, 8), n, TRUE), count = sample(1:2, n, TRUE))
rows$time <- rows$entry + 2 * ceiling(rweibull(n, 1.5, 9 - 2 * rows$group))
rows$event <- rbinom(n, 1, 0.7)
units <- rows[rep(seq_len(n), rows$count), ]
sample <- do.call(case, c("sample", rows))

fit <- survfit(Surv(entry, time, event) ~ 1, units)
at <- fit$n.event > 0
curve <- case("curve", age = fit$time[at], atRisk = fit$n.risk[at], failures = fit$n.event[at], survival = fit$surv[at],
  logVariance = pmin(fit$std.err[at]^2, 1e300))

# The score test of Cox's model with exact ties is the log-rank test, and unlike survdiff it takes late entry.
score <- function(terms) coxph(update(terms, Surv(entry, time, event) ~ .), units, ties = "exact", iter.max = 0)$score
logRank <- case("log-rank", difference = score(~ factor(group)), trend = sqrt(score(~group)))

# The Weibull plot from its definition, against a Weibull of shape 1.6 and scale 16.
rise <- -log(1 - fit$n.event[at] / (fit$n.risk[at] + 0.5))
points <- data.frame(age = fit$time[at], hazard = cumsum(rise) - rise / 2)
points$rank <- (cumsum(fit$n.event[at]) - fit$n.event[at] / 2) / sum(fit$n.event)
slope <- function(from, to) coef(lm(log(hazard) ~ log(age), points[points$rank >= from & points$rank <= to, ]))[[2]]
bands <- min(8, max(4, sum(units$event) %/% 8))
edges <- c(0, unique(sapply(seq_len(bands - 1) / bands, function(rank) points$age[points$rank >= rank][1])), Inf)
deviance <- sum(mapply(function(from, to) {
  hazard <- function(age) (pmin(pmax(age, from), to) / 16)^1.6
  expected <- sum(hazard(units$time) - hazard(units$entry))
  observed <- sum(units$event[units$time > from & units$time <= to])
  2 * (observed * log(observed / expected) - observed + expected)
}, head(edges, -1), edges[-1]))
plot <- case("plot", slopes = c(slope(0, 1 / 3), slope(1 / 3, 2 / 3), slope(2 / 3, 1)),
  pValue = pchisq(deviance, length(edges) - 3, lower.tail = FALSE))

# The tests list the same five units. Failures at or before a unit's entry, or after its end, are left out here.
runs <- data.frame(
  id = c(1, 1, 1, 2, 2, 3, 3, 3, 4, 5, 5),
  from = c(0, 2, 8, 0, 4, 4, 8, 11, 3, 9, 11),
  to = c(2, 8, 10, 4, 5, 8, 11, 14, 12, 11, 13),
  event = c(1, 1, 0, 1, 0, 1, 1, 1, 0, 1, 0)
)
mean <- survfit(Surv(from, to, event) ~ 1, runs, id = id, robust = TRUE)
at <- mean$n.event > 0
repairs <- case("repairs", age = mean$time[at], mean = mean$cumhaz[at], error = mean$std.chaz[at], atRisk = mean$n.risk[at])

answers <- paste(c(sample, curve, logRank, plot, repairs), collapse = ",\n")
writeLines(c('{"cases": [', answers, "]}"), "tests/ReliabilityPipeline.UnitTests/Cases/nonparametric.json")
