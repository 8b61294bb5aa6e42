#include "text/rows.hpp"

#include <algorithm>

#include "support/limits.hpp"
#include "text/strings.hpp"

namespace edgetune::detail {

int Row::width() const {
  int width = count(cells);
  while (width > 0 && cells[width - 1].empty()) --width;
  return width;
}

bool is_json_line(std::string_view line) {
  line = trim(line);
  return line.starts_with('{') && line.ends_with('}') && trim(line.substr(1)).starts_with('"') &&
         contains(line, ":") && std::ranges::count(line, '{') == std::ranges::count(line, '}');
}

RowReader::RowReader(const Source& source, char separator)
    : source_(source), separator_(separator), rest_(source.text) {
  // Excel's own line that names the separator.
  if (rest_.starts_with("sep=") && rest_.find('\n') == 5) {
    take_line(rest_);
    ++line_;
  }
}

bool RowReader::skip_comment() {
  if (!rest_.starts_with('#') && !rest_.starts_with('%') && !rest_.starts_with("//")) return false;
  const std::string_view line = take_line(rest_);
  int width = 0;
  if (line.size() > 1 && !is_blank(line[1]) && line[1] != line[0]) {
    for (std::string_view words = line; separator_ == blanks && !take_word(words).empty();) ++width;
    if (separator_ != blanks) width = 1 + static_cast<int>(std::ranges::count(line, separator_));
  }
  comments_.push_back({line_, width});
  if (separator_ != blanks && width > 1 && width == last_width_) {
    source_.fail(line_,
                 "'{}' may be a comment or a row: put a space after the {}, or quote the name",
                 excerpt(line), line[0]);
  }
  return true;
}

std::string_view RowReader::take_until(std::size_t end) {
  const std::string_view taken = rest_.substr(0, end);
  rest_.remove_prefix(taken.size());
  return taken;
}

std::string_view RowReader::take_quoted() {
  std::size_t end = 1;
  bool has_doubled_quotes = false;
  for (; (end = rest_.find('"', end)) != std::string_view::npos; end += 2) {
    if (rest_.substr(end, 2) != "\"\"") break;
    has_doubled_quotes = true;
  }
  if (end == std::string_view::npos) source_.fail(line_, "a quotation mark is never closed");
  const std::string_view cell = take_until(end + 1).substr(1, end - 1);
  line_ += static_cast<int>(std::ranges::count(cell, '\n'));
  if (!has_doubled_quotes) return cell;
  std::string& plain = unquoted_.emplace_back();
  for (std::size_t i = 0; i < cell.size(); i += cell[i] == '"' ? 2 : 1) plain += cell[i];
  return plain;
}

std::string_view RowReader::take_cell() {
  const auto ends_cell = [&](char c) {
    return c == '\n' || c == separator_ || (separator_ == blanks && c == '\t');
  };
  const bool is_quoted = rest_.starts_with('"');
  const std::string_view quoted = is_quoted ? take_quoted() : "";
  // networkx ends a line with a Python dictionary.
  if (!is_quoted && separator_ == blanks && rest_.starts_with('{')) {
    return trim(take_until(rest_.find('\n')));
  }
  // It also writes nodes that are tuples as they stand, spaces and all.
  if (!is_quoted && separator_ == blanks && rest_.starts_with('(')) {
    const std::size_t close = rest_.substr(0, limits::name_bytes).find_first_of(")\n");
    const bool is_tuple = close != std::string_view::npos && rest_[close] == ')';
    if (is_tuple && (close + 1 == rest_.size() || ends_cell(rest_[close + 1])))
      return take_until(close + 1);
  }
  const std::string_view bare =
      trim(take_until(std::find_if(rest_.begin(), rest_.end(), ends_cell) - rest_.begin()));
  if (is_quoted && !bare.empty())
    source_.fail(line_, "'{}' follows a closing quotation mark", excerpt(bare));
  return is_quoted ? quoted : bare;
}

bool RowReader::next(Row& row) {
  const auto skip_padding = [&] {
    while (!rest_.empty() && is_padding(rest_.front())) rest_.remove_prefix(1);
  };
  while (!rest_.empty()) {
    row.line = ++line_;
    row.cells.clear();
    skip_padding();
    if (skip_comment()) continue;
    if (row.line == 1 && is_json_line(rest_.substr(0, rest_.find('\n')))) {
      row.cells.push_back(take_line(rest_));  // A title, whatever separators it has.
      return true;
    }
    while (true) {
      row.cells.push_back(take_cell());
      if (count(row.cells) > limits::columns) {
        source_.fail(row.line, "the row passes the limit of {} cells", limits::columns);
      }
      if (separator_ != blanks && rest_.starts_with(separator_)) {
        rest_.remove_prefix(1);
        skip_padding();
        continue;
      }
      skip_padding();
      if (rest_.empty() || rest_.front() == '\n' || rest_.starts_with("# ")) break;
    }
    take_line(rest_);
    if (row.width() == 0) continue;
    last_width_ = count(row.cells);
    return true;
  }
  return false;
}

}  // namespace edgetune::detail
