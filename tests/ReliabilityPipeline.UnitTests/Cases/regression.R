# Writes examples/stress-test.csv and, beside this script, R's answers for it. Run it from the repository's root.
library(survival)
set.seed(7)
n <- 144
rows <- data.frame(
  temperature = rep(c(80, 100, 120), length.out = n),
  volts = rep(c(12, 12, 12, 16, 16, 16, 24, 24, 24), length.out = n),
  supplier = sample(c("A", "B", "C"), n, replace = TRUE)
)
rows$arrhenius <- 1 / (8.617333262e-5 * (rows$temperature + 273.15))
scale <- exp(-7 + 0.55 * rows$arrhenius - 1.1 * log(rows$volts) + c(A = 0, B = -0.5, C = 0.1)[rows$supplier])
life <- 50 * ceiling(rweibull(n, 2, scale) / 50)
rows$time <- pmin(life, 2000)
rows$event <- as.integer(life <= 2000)
write.csv(rows[c("time", "event", "temperature", "volts", "supplier")], "examples/stress-test.csv", row.names = FALSE, quote = FALSE)

# The tests derive these three variations by the same rules.
number <- seq_len(n) - 1
rows$count <- 1 + number %% 3
rows$entry <- ifelse(number %% 2 == 1, 50 * floor(rows$time / 150), 0)
rows$lower <- ifelse(rows$event == 1, 400 * floor((rows$time - 1) / 400), rows$time)
rows$upper <- ifelse(rows$event == 1, rows$lower + 400, NA)
repeated <- rows[rep(seq_len(n), rows$count), ]

terms <- ~ arrhenius + log(volts) + supplier
with_terms <- function(response) update(terms, response)
unit <- data.frame(arrhenius = 1 / (8.617333262e-5 * 333.15), volts = 12, supplier = "B")
numbers <- function(values) paste0("[", paste(sprintf("%.10g", values), collapse = ", "), "]")
answer <- function(name, logLikelihood, estimates, covariance, more = "") {
  sprintf('  {"name": "%s", "logLikelihood": %.10g, "estimates": %s, "errors": %s%s}',
    name, logLikelihood, numbers(estimates), numbers(sqrt(diag(covariance))), more)
}
wald <- function(fit, terms) drop(coef(fit)[terms] %*% solve(vcov(fit)[terms, terms], coef(fit)[terms]))
tests <- function(fit) sprintf(', "ratio": %.10g, "supplier": %.10g', 2 * diff(fit$loglik), wald(fit, c("supplierB", "supplierC")))

accelerated <- function(variation, family, response, data) {
  fit <- survreg(with_terms(response), data, dist = family, control = survreg.control(rel.tolerance = 1e-13))
  b10 <- predict(fit, unit, type = "uquantile", p = 0.1, se.fit = TRUE)
  bounds <- exp(b10$fit + c(0, -1, 1) * qnorm(0.975) * b10$se.fit)
  estimates <- c(coef(fit), if (family != "exponential") log(fit$scale))
  answer(paste(variation, family), fit$loglik[2], estimates, vcov(fit), paste0(tests(fit), ', "b10": ', numbers(bounds)))
}

cox <- function(variation, response, data) {
  fit <- coxph(with_terms(response), data, control = coxph.control(eps = 1e-11), model = TRUE)
  hot <- data.frame(arrhenius = 1 / (8.617333262e-5 * 373.15), volts = 16, supplier = "B")
  median <- quantile(survfit(fit, hot), 0.5, conf.int = FALSE)
  more <- sprintf('%s, "median": %g, "zph": %s', tests(fit), median, numbers(cox.zph(fit)$table[, "chisq"]))
  answer(paste(variation, "cox"), fit$loglik[2], coef(fit), vcov(fit), more)
}

# survreg takes no late entry, so that likelihood is written out and handed to optim.
late_weibull <- function() {
  x <- model.matrix(terms, rows)
  loss <- function(p) {
    scale <- exp(drop(x %*% p[1:5]))
    shape <- exp(-p[6])
    survival <- function(age) pweibull(age, shape, scale, lower.tail = FALSE, log.p = TRUE)
    -sum(ifelse(rows$event == 1, dweibull(rows$time, shape, scale, log = TRUE), survival(rows$time)) - survival(rows$entry))
  }
  plain <- survreg(with_terms(Surv(time, event) ~ .), rows)
  root <- t(chol(vcov(plain)))
  point <- function(u) c(coef(plain), log(plain$scale)) + drop(root %*% u)
  best <- optim(numeric(6), function(u) loss(point(u)), method = "BFGS", hessian = TRUE, control = list(reltol = 1e-15))
  answer("late weibull", -best$value, point(best$par), root %*% solve(best$hessian) %*% t(root))
}

families <- c("weibull", "lognormal", "loglogistic", "exponential")
intervals <- Surv(ifelse(lower == 0, NA, lower), upper, type = "interval2") ~ .
answers <- c(
  sapply(families, function(family) accelerated("plain", family, Surv(time, event) ~ ., rows)),
  sapply(families, function(family) accelerated("intervals", family, intervals, rows)),
  accelerated("counts", "weibull", Surv(time, event) ~ ., repeated),
  cox("plain", Surv(time, event) ~ ., rows),
  cox("counts", Surv(time, event) ~ ., repeated),
  cox("late", Surv(entry, time, event) ~ ., rows),
  late_weibull()
)
writeLines(c('{"cases": [', paste(answers, collapse = ",\n"), "]}"), "tests/ReliabilityPipeline.UnitTests/Cases/regression.json")
