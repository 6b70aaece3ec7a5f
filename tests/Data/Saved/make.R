# Writes the files r-* of this folder, as R's users would. Needs haven, foreign and openxlsx.
# Every table has the same four invented rows, which SavedFilesTests states.
d <- data.frame(
  zip = c("00501", "10001", "02134", "99950"), name = c("Zo\u00eb, Jr.", "O'Neil", "a;b c", "plain"),
  score = c(1.234, NA, -0.5, 1234.75), count = c(1L, 2000L, NA, -3L),
  group = factor(c("low", "high", "low", NA), c("low", "high")))

write.csv(d, "r-csv.csv")
write.csv(d, "r-csv-latin1.csv", row.names = FALSE, na = "", fileEncoding = "latin1", eol = "\r\n")
write.csv(d, "r-csv-utf16.csv", row.names = FALSE, fileEncoding = "UTF-16LE")
write.csv(d, gzfile("r-csv.csv.gz"), row.names = FALSE)
write.csv2(d, "r-csv2.csv")
write.table(d, "r-table.txt")
write.table(d, "r-table-comma.txt", dec = ",")
write.table(d, "r-table-bare.tsv", sep = "\t", quote = FALSE, na = ".")
write.table(`rownames<-`(d, c("w", "x", "y", "z")), "r-table-named.txt", sep = "|")

s <- d
s$score[2] <- haven::tagged_na("r")
s$score <- haven::labelled(s$score, c(refused = haven::tagged_na("r")))
for (version in c(8, 10, 12, 13, 14, 15)) haven::write_dta(s, sprintf("r-haven-%d.dta", version), version = version)
haven::write_dta(s, "r-haven-strl.dta", strl_threshold = 5)
foreign::write.dta(d, "r-foreign-7.dta")
haven::write_dta(data.frame(
  age = haven::labelled(c(34, 99, 51), c(Refused = 99)),
  county = haven::labelled(c(1, 2, 3), c(Lake = 1, Lake = 2, Pike = 3))), "labels.dta")

openxlsx::write.xlsx(d, "r-openxlsx.xlsx", keepNA = TRUE)
book <- openxlsx::buildWorkbook(list(Notes = data.frame(About = "Invented rows")))
openxlsx::addWorksheet(book, "Data")
openxlsx::writeData(book, "Data", "Four people")
openxlsx::writeData(book, "Data", transform(d, zip = as.numeric(zip)), startRow = 3, startCol = 2)
openxlsx::addStyle(book, "Data", openxlsx::createStyle(numFmt = "00000"), rows = 4:7, cols = 2)
openxlsx::writeData(book, "Data", "Source: none", startRow = 9)
openxlsx::saveWorkbook(book, "r-openxlsx-report.xlsx", overwrite = TRUE)

book <- openxlsx::buildWorkbook(list(
  `2018` = data.frame(state = c("a", NA), x = 1:2), `2020` = data.frame(state = c("a", "b"), x = 3:4)))
openxlsx::mergeCells(book, "2018", cols = 1, rows = 2:3)
openxlsx::writeFormula(book, "2018", "B2+1", startCol = 2, startRow = 3)
openxlsx::saveWorkbook(book, "years.xlsx", overwrite = TRUE)
