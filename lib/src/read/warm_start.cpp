// The two files of a warm start: a table of shifts, and a state.
#include <edgetune/solve.hpp>

#include <nlohmann/json.hpp>

#include <unordered_set>

#include "text/escape.hpp"
#include "text/json_records.hpp"
#include "text/strings.hpp"
#include "text/table.hpp"

namespace edgetune {

using namespace detail;

Shift read_shift(const std::filesystem::path& path, const ConsensusProblem& problem) {
  const Source source = load_source(path);
  const std::unordered_set<std::string_view> names(problem.variables().begin(),
                                                   problem.variables().end());
  const auto is_variable = [&](std::string_view cell) {
    return names.contains(unguard_cell(cell));
  };
  Table table(source);
  Shift shift;
  bool is_first = true;
  for (Row row; table.next(row); is_first = false) {
    if (row.cells.size() != 2) {
      source.fail(row.line,
                  "a row needs 2 cells, a variable and the one that it starts from, and has {}; "
                  "quote a name with a comma",
                  row.cells.size());
    }
    if (is_first && !is_variable(row[0]) && !is_variable(row[1])) continue;  // A header.
    for (const int column : {0, 1}) {
      if (!is_variable(row[column]))
        source.fail(row.line, "'{}' is no variable of {}", excerpt(row[column]), problem.origin());
    }
    if (!shift.emplace(unguard_cell(row[0]), unguard_cell(row[1])).second)
      source.fail(row.line, "'{}' is listed twice", excerpt(row[0]));
  }
  if (shift.empty()) source.fail(1, "no row names two variables of {}", problem.origin());
  return shift;
}

State read_state(const std::filesystem::path& path) {
  const Source source = load_source(path);
  const nlohmann::json root = parse_json(source);
  try {
    const nlohmann::json& state = root.contains("state") ? root["state"] : root;
    return {state.at("values").get<Vector>(), state.at("multipliers").get<Vector>()};
  } catch (const nlohmann::json::exception&) {
    source.fail(1,
                "a state needs the lists of numbers 'values' and 'multipliers', as `solve --json` "
                "prints them for a problem");
  }
}

}  // namespace edgetune
