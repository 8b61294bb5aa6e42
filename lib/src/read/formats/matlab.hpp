// Enough of MATLAB's syntax to tell its statements apart. Nothing is run.
#pragma once

#include <optional>

#include "text/rows.hpp"

namespace edgetune::detail::matlab {

struct Statement {
  /// Without comments, and with the content of strings blanked. A line that "..." continues ends in
  /// \v.
  std::string text;
  int line = 0;
  std::size_t equals = std::string::npos;  ///< Where an assignment has its sign.

  bool assigns() const { return equals != std::string::npos; }
  std::string_view target() const { return std::string_view(text).substr(0, equals); }
  std::string_view value() const { return std::string_view(text).substr(equals + 1); }
};

std::vector<Statement> statements_of(const Source& source);

/// Removes the next name from `text`, with its fields as in mpc.bus, and returns it. Empty at the
/// end.
std::string_view take_name(std::string_view& text);

/// The rows of a value that is one matrix in brackets; nothing for any other. They point into the
/// statement.
std::optional<std::vector<Row>> literal_matrix(const Source& source, const Statement& statement);

}  // namespace edgetune::detail::matlab
