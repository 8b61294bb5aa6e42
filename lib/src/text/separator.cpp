#include "text/separator.hpp"

#include <algorithm>
#include <map>

#include "text/strings.hpp"

namespace edgetune::detail {
namespace {

/// How well a separator explains the first rows.
struct Fit {
  int rows = 0;
  int split = 0;    ///< Rows with two cells or more.
  int regular = 0;  ///< Those of them with the most common width.
  int width = 0;
  int numeric = 0;       ///< Those of them whose cells are all numbers.
  int end_in_value = 0;  ///< Those that end in a dictionary or in a number with a decimal comma.
  bool broken = false;
};

Fit fit_of(const Source& source, char separator) {
  Fit fit;
  std::map<int, int> widths;
  RowReader reader(source, separator);
  const auto is_number = [](std::string_view cell) {
    return parse_number(cell) || with_decimal_comma(cell);
  };
  try {
    for (Row row; fit.rows < preview_rows && reader.next(row); ++fit.rows) {
      if (row.cells.size() < 2) continue;
      ++fit.split;
      if (++widths[count(row.cells)] > fit.regular)
        fit.regular = widths[fit.width = count(row.cells)];
      fit.numeric += static_cast<int>(std::ranges::all_of(row.cells, is_number));
      const bool ends_in_value =
          row.cells.back().starts_with('{') || with_decimal_comma(row.cells.back());
      fit.end_in_value += static_cast<int>(row.cells.size() == 3 && ends_in_value &&
                                           !row[0].ends_with(',') && !row[1].ends_with(','));
    }
  } catch (const InputError&) {
    fit.broken = true;
  }
  return fit;
}

/// True where blanks separate two names that both have the character inside, as in "gi|1 gi|2".
bool is_part_of_names(const Source& source, char character) {
  const auto has_it = [&](std::string_view name) {
    return name.size() > 2 &&
           name.substr(1, name.size() - 2).find(character) != std::string_view::npos;
  };
  RowReader reader(source, RowReader::blanks);
  Row row;
  for (int rows = 0; rows < preview_rows && reader.next(row); ++rows) {
    if (!has_it(row[0]) || !has_it(row[1])) return false;
  }
  return true;
}

/// In "a b 1,5" or "a b {'x': 1, 'y': 2}" the commas belong to the last value.
bool commas_are_within_values(const Fit& commas, const Fit& blanks) {
  return blanks.end_in_value > 0 && blanks.end_in_value >= commas.split - 1;
}

bool blanks_give_more_numbers(char separator, const Fit& fit, const Fit& blanks) {
  return blanks.numeric > fit.numeric && 2 * blanks.numeric > blanks.rows &&
         (separator != '\t' || blanks.regular >= fit.regular);
}

/// Some rows have spaces where the others have tabs.
bool tabs_are_mere_spacing(const Fit& tabs, const Fit& blanks) {
  return tabs.split < tabs.rows && blanks.regular == blanks.rows && !blanks.broken;
}

bool means_something_else(const Source& source, char separator, const Fit& fit, const Fit& blanks) {
  if (blanks_give_more_numbers(separator, fit, blanks)) return true;
  if (separator == '\t' && tabs_are_mere_spacing(fit, blanks)) return true;
  if (extension_of(source.name) == "csv") return false;
  if (separator == ',' && commas_are_within_values(fit, blanks)) return true;
  return !blanks.broken && is_part_of_names(source, separator);
}

}  // namespace

char find_separator(const Source& source) {
  if (source.text.starts_with("sep=") && source.text.find('\n') == 5) return source.text[4];
  const Fit blanks = fit_of(source, RowReader::blanks);
  const bool named_csv = extension_of(source.name) == "csv";
  char best = RowReader::blanks;
  int best_regular = 0;
  // Names may have spaces and numbers commas, so the rarer separators get the first say.
  for (const char separator : {'\t', ';', ',', '|'}) {
    const Fit fit = fit_of(source, separator);
    // Reading it with its commas then reports the fault in its first row.
    const bool breaks_at_once = fit.broken && fit.rows == 0;
    if (named_csv && separator == ',' && best_regular == 0 && breaks_at_once) return ',';
    const bool splits_most = 2 * fit.split >= fit.rows - (named_csv ? most_title_rows : 0);
    if (!splits_most || fit.regular <= best_regular) continue;
    if (means_something_else(source, separator, fit, blanks)) continue;
    best = separator;
    best_regular = fit.regular;
  }
  return best;
}

std::optional<char> separator_of_header(const Source& source,
                                        FunctionRef<bool(const Row&)> is_header) {
  for (const char separator : {';', ',', '|'}) {
    RowReader reader(source, separator);
    try {
      Row row;
      for (int rows = 0; rows < most_title_rows && reader.next(row); ++rows) {
        if (is_header(row)) return separator;
      }
    } catch (const InputError&) {
      continue;  // Quotation marks make sense only with the right separator.
    }
  }
  return std::nullopt;
}

}  // namespace edgetune::detail
