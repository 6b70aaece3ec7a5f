# Tests of R/krige.R against R's own answers:  KRIGE=path/to/krige Rscript tests/R/test-krige.R
here <- dirname(sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
source(file.path(here, "..", "..", "R", "krige.R"))
near <- function(a, b, tolerance = 1e-9) isTRUE(all.equal(a, b, tolerance = tolerance, check.attributes = FALSE))

set.seed(3)
n <- 60
parties <- c("Verts, Les", "\"Autre\"")
survey <- data.frame(
  e = runif(n), n = runif(n), x = rnorm(n), code = sample(c("10", "20"), n, TRUE),
  party = factor(sample(parties, n, TRUE), parties))
survey$`the answer` <- survey$x + (survey$party == parties[2]) + sin(4 * survey$e) + rnorm(n, sd = 0.5)
model <- `the answer` ~ x * party + code

# At fixed parameters the posterior mean is generalised least squares, with R's reference levels.
fit <- krige_fit(
  model, rbind(survey, NA), coords = c("e", "n"), fix = c(range = 0.3, partial_sill = 0.5, nugget = 0.25), draws = 200)
design <- model.matrix(model, survey)
covariance <- function(a, b) 0.5 * exp(-sqrt(outer(a$e, b$e, "-")^2 + outer(a$n, b$n, "-")^2) / 0.3)
precision <- solve(covariance(survey, survey) + diag(0.25, n))
beta <- solve(t(design) %*% precision %*% design, t(design) %*% precision %*% survey$`the answer`)
betas <- fit$summary[startsWith(fit$summary$variable, "beta"), ]
stopifnot(near(betas$mean, c(beta)), betas$variable[3] == "beta[party=\"Autre\"]")

# Predictions and districts are kriged, and ids keep their zeros.
blocks <- transform(survey[1:12, 1:5], e = runif(12), population = 1:12, cd = c("01", "02", "03"))
kriged <- model.matrix(delete.response(terms(model)), blocks) %*% beta +
  covariance(blocks, survey) %*% precision %*% (survey$`the answer` - design %*% beta)
stopifnot(near(krige_predict(fit, blocks)$mean, c(kriged)))
forecast <- krige_forecast(fit, blocks, by = "cd", exact = TRUE)
stopifnot(
  identical(forecast$districts$district, c("01", "02", "03")),
  near(forecast$districts$mean, c(rowsum(kriged * blocks$population, blocks$cd) / rowsum(blocks$population, blocks$cd))))

# posterior and coda take the draws, and posterior's diagnostics are the fit's.
draws <- posterior::as_draws_df(fit$draws)
chains <- krige_chains(fit$draws)
stopifnot(
  posterior::nchains(draws) == 4, coda::nchain(chains) == 4, coda::niter(chains) == 50,
  near(posterior::rhat(posterior::extract_variable_matrix(draws, "beta[x]")), betas$rhat[2]),
  near(median(unlist(chains[, "beta[x]"])), betas$median[2]),
  identical(posterior::variables(posterior::as_draws_df(forecast$district_draws)), c("cd[01]", "cd[02]", "cd[03]")))

# Another system, whose Goodman regression is lm's.
units <- data.frame(e = runif(30), n = runif(30), share = runif(30), people = 100)
units$turnout <- 0.3 * units$share + 0.6 * (1 - units$share) + rnorm(30, sd = 0.02)
rates <- krige_ecological(
  units, coords = c("e", "n"), group = "share", outcome = "turnout", size = "people", methods = "goodman")$estimates
stopifnot(near(rates$estimate[rates$method == "goodman"], coef(lm(turnout ~ 0 + share + I(1 - share), units))))

# The command's warnings and errors are R's.
warned <- character()
fit <- withCallingHandlers(
  krige_fit(x ~ 1, survey, coords = c("e", "n"), fix = c(range = 0.3, ratio = 1), draws = 8, prior = "beta~normal(50,1)"),
  warning = function(w) {
    warned <<- c(warned, conditionMessage(w))
    invokeRestart("muffleWarning")
  })
refusal <- tryCatch(krige_fit(x ~ prty, survey, coords = c("e", "n")), error = conditionMessage)
stopifnot(any(grepl("fights the data", warned)), grepl("prty.*party", refusal))
cat("All passed.\n")
