#pragma once

#include <string>
#include <vector>

namespace edgetune::detail {

/// Rows of cells under a heading, in several forms. Each escapes all text.
struct TextTable {
  std::vector<std::vector<std::string>> rows;  ///< The first is the heading.
  int text_columns = 1;                        ///< These align left, and the rest right.

  std::string plain() const;
  std::string html() const;
  std::string csv() const;
  std::string tex() const;
};

/// With this many significant digits; a dash for NaN.
std::string figure(double value, int digits = 4);

/// A rate, as "1 - gap" once its own digits would say nothing.
std::string rate_figure(double gap);

/// A relaxation, which must not be rounded up to 1.
std::string theta_figure(double theta);

/// With one decimal; a dash for NaN.
std::string count_figure(double value);

}  // namespace edgetune::detail
