# Calls the krige command from R. It needs base R alone: source("krige.R"). The manual's page is docs/r.md.
#
# Every function takes the command's options as named arguments, with _ for -, and returns a list: a data frame for each
# CSV file of the results, `draws` and `district_draws` where there are any, the `printed` text, and the `folder`.

krige_fit <- function(formula, data, ...) {
  krige_command("fit", data, formula = .krige_keep_factors(formula, data), ...)
}

krige_explore <- function(formula, data, ...) {
  krige_command("explore", data, formula = .krige_keep_factors(formula, data), ...)
}

krige_forecast <- function(fit, population, ...) krige_command("forecast", fit, population = population, ...)

krige_mrp <- function(formula, data, ...) krige_command("mrp", data, formula = formula, ...)

krige_election <- function(stations, ...) krige_command("election", stations, ...)

krige_ecological <- function(units, ...) krige_command("ecological", units, ...)

# A data frame of mean, median, sd, lower and upper, with a row for each of newdata, or else for each respondent.
krige_predict <- function(fit, newdata = NULL, ...) {
  file <- tempfile(fileext = ".csv")
  on.exit(unlink(file))
  .krige_run("predict", fit, newdata, ..., out = file)
  table <- .krige_table(file)
  table[intersect(c("mean", "median", "sd", "lower", "upper"), names(table))]
}

# Any command that writes a folder. Unnamed arguments are its files.
krige_command <- function(.command, ..., out = tempfile("krige-")) {
  printed <- .krige_run(.command, ..., out = out)
  result <- krige_read(out)
  result$printed <- printed
  result
}

# Results that are on disk already, such as those of an sbatch job.
krige_read <- function(folder) {
  if (!dir.exists(folder)) stop("There is no folder '", folder, "'.", call. = FALSE)
  files <- list.files(folder, "[.]csv$", full.names = TRUE)
  result <- stats::setNames(lapply(files, .krige_table), sub("[.]csv$", "", basename(files)))
  for (name in c("draws", "district_draws")) {
    result[[name]] <- .krige_draws(file.path(folder, paste0(name, ".arrow")))
  }
  structure(c(result, folder = normalizePath(folder)), class = "krige_result")
}

# Draws as coda's mcmc.list. posterior::as_draws_df() takes them as they are.
krige_chains <- function(draws) {
  chains <- split(draws[setdiff(names(draws), c(".chain", ".iteration", ".draw"))], draws$.chain)
  sizes <- vapply(chains, nrow, 0L)
  if (any(sizes != min(sizes))) warning("coda needs equal chains, so each was cut to ", min(sizes), " draws.")
  coda::mcmc.list(lapply(unname(chains), function(chain) {
    coda::mcmc(as.matrix(chain, rownames.force = FALSE)[seq_len(min(sizes)), , drop = FALSE])
  }))
}

print.krige_result <- function(x, ...) {
  writeLines(c(x$printed, paste("Holds:", toString(setdiff(names(x), "printed")))))
  invisible(x)
}

# Runs a command, passes on its notes and warnings as R's, and gives what it printed.
.krige_run <- function(.command, ...) {
  scratch <- tempfile("krige-input-")
  dir.create(scratch)
  on.exit(unlink(scratch, recursive = TRUE))
  given <- list(...)
  options <- if (is.null(names(given))) character(length(given)) else gsub("_", "-", names(given))
  words <- unlist(Map(.krige_words, options, given, scratch))
  program <- getOption("krige.command", Sys.getenv("KRIGE", "krige"))
  if (Sys.which(program[1]) == "") {
    stop("'", program[1], "' was not found. Give its path with options(krige.command = \"...\").", call. = FALSE)
  }

  printed <- file.path(scratch, "printed")
  notes <- pipe(paste(c(shQuote(c(program, .command, words)), "2>&1 >", shQuote(printed)), collapse = " "), "r")
  failure <- character()
  tryCatch(
    while (length(line <- readLines(notes, 1, encoding = "UTF-8")) > 0) {
      if (length(failure) > 0 || startsWith(line, "krige: ")) failure <- c(failure, sub("^krige: ", "", line))
      else if (startsWith(line, "Warning: ")) warning(sub("^Warning: ", "", line), call. = FALSE)
      else message(line)
    },
    finally = status <- close(notes))
  if (status != 0) {
    stop(if (length(failure) > 0) paste(failure, collapse = "\n") else "krige ended early.", call. = FALSE)
  }
  readLines(printed, encoding = "UTF-8")
}

# Options that take one value each time. Any other takes a vector as one value, with commas.
.krige_repeated <- c(
  "above", "against", "against-key", "assign", "at", "boundaries", "boundary-id", "coalition", "counts", "crosswalk",
  "decimal", "delimiter", "difference", "encoding", "first-row", "fix", "header-row", "ignore", "labels", "last-row",
  "map", "map-id", "member", "na", "not-na", "percent", "prior", "relocate", "row-names", "sheet", "start", "variable")

# The words for one argument. An option of "" is a file.
.krige_words <- function(option, value, scratch) {
  flag <- if (option != "") paste0("--", option)
  if (is.null(value) || isFALSE(value)) return(NULL)
  if (isTRUE(value)) return(flag)
  if (inherits(value, "krige_result")) return(c(flag, value$folder))
  if (is.data.frame(value)) return(c(flag, .krige_save(value, if (option == "") "data" else option, scratch)))
  if (inherits(value, "formula")) return(c(flag, paste(deparse(value, 500, control = "digits17"), collapse = " ")))
  if (is.list(value)) return(unlist(lapply(value, .krige_words, option = option, scratch = scratch)))

  text <- .krige_text(value)
  if (option == "out" || any(startsWith(text, "~/"))) text <- path.expand(text)
  if (!is.null(names(value))) text <- paste(paste0(names(value), "=", text), collapse = ",")
  if (option %in% .krige_repeated) c(rbind(flag, text)) else c(flag, paste(text, collapse = ","))
}

# Numbers read back exactly, and a missing value is blank.
.krige_text <- function(x) {
  text <- enc2utf8(as.character(x))
  if (is.numeric(x)) {
    text <- sprintf("%.15g", as.double(x))
    long <- which(is.finite(x))[as.double(text[is.finite(x)]) != x[is.finite(x)]]
    text[long] <- sprintf("%.17g", as.double(x[long]))
  }
  replace(text, is.na(x), "")
}

.krige_save <- function(table, name, scratch) {
  quoted <- function(text) paste0('"', gsub('"', '""', text, fixed = TRUE), '"')
  table <- as.data.frame(table)
  table <- table[vapply(table, function(x) is.atomic(x) && NCOL(x) == 1, TRUE)]  # such as all but sf's geometry
  cells <- lapply(unname(table), function(x) if (is.numeric(x)) .krige_text(x) else quoted(.krige_text(x)))
  file <- file.path(scratch, paste0(name, "-", length(list.files(scratch)) + 1, ".csv"))
  header <- paste(quoted(enc2utf8(names(table))), collapse = ",")
  writeLines(c(header, do.call(paste, c(cells, sep = ","))), file, useBytes = TRUE)
  file
}

# Ids stay text, with their leading zeros.
.krige_table <- function(file) {
  table <- utils::read.csv(file, colClasses = "character", na.strings = "", check.names = FALSE, encoding = "UTF-8")
  ids <- names(table) %in% c(
    "constituency", "district", "id", "key", "level", "option", "other_district", "other_level", "party", "region",
    "station")
  table[] <- Map(function(text, id) {
    text <- sub("^'('*\\s*([=@].|[-+].*[^0-9.,%]))", "\\1", text) # The guard against a spreadsheet's formulas.
    numbers <- suppressWarnings(as.numeric(text))
    if (id || anyNA(numbers[!is.na(text)]) || any(grepl("^0[0-9]", text))) text else numbers
  }, table, ids)
  table
}

# NULL if there are none, as when no method of an ecological run samples.
.krige_draws <- function(arrow) {
  if (!file.exists(arrow)) return(NULL)
  file <- tempfile(fileext = ".csv")
  on.exit(unlink(file))
  tryCatch(
    {
      suppressMessages(.krige_run("export", arrow, out = file))
      utils::read.csv(file, colClasses = "numeric", check.names = FALSE, encoding = "UTF-8")
    },
    error = function(e) if (!grepl("but no rows", conditionMessage(e))) stop(e))
}

# A file has no factors, so the formula is made to say which columns are, and which level comes first.
.krige_keep_factors <- function(formula, data) {
  if (!inherits(formula, "formula") || !is.data.frame(data)) return(formula)
  keep <- function(term) {
    if (is.call(term) && deparse(term[[1]])[1] %in% c("+", "-", "*", ":", "/", "^", "(", "%in%")) {
      return(as.call(c(term[[1]], lapply(as.list(term)[-1], keep))))
    }
    is_cast <- is.call(term) && length(term) == 2 && deparse(term[[1]])[1] %in% c("factor", "as.factor")
    name <- if (is_cast) term[[2]] else term
    column <- if (is.name(name)) data[[as.character(name)]]
    if (!is.factor(column) && !is.character(column)) return(term)
    call("relevel", call("factor", name), ref = first_level(column))
  }
  complete <- stats::complete.cases(as.data.frame(data)[intersect(all.vars(formula), names(data))])
  first_level <- function(column) trimws(levels(factor(column[complete & column != ""]))[1])
  formula <- stats::formula(stats::terms(formula, data = data, simplify = "." %in% all.vars(formula)))
  formula[[length(formula)]] <- keep(formula[[length(formula)]])
  formula
}
