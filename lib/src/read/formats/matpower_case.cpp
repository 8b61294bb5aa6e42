#include "read/formats/matpower_case.hpp"

#include <algorithm>

#include "support/limits.hpp"
#include "text/strings.hpp"

namespace edgetune::detail::matpower {
namespace {

using matlab::Statement;
using matlab::take_name;

bool is_listed(std::string_view word, std::string_view list) {
  return contains(list, fmt::format(" {} ", word));
}

constexpr std::string_view keywords =
    " if elseif else end endif for endfor while endwhile switch case otherwise try catch return "
    "break continue "
    "function endfunction define_constants format warning clc ";
constexpr std::string_view code_runners =
    " eval evalc evalin assignin feval run source load clear ";
/// MATPOWER's functions that return a case with the same buses and branches.
constexpr std::string_view value_changers =
    " scale_load load2disp toggle_reserves toggle_dcline toggle_iflims toggle_softlims ";
constexpr std::string_view tables_without_links =
    " gen gencost areas baseMVA bus_geo A l u N H Cw fparm ";

/// MATPOWER's names for the columns of mpc.bus and mpc.branch that do not shape the network.
constexpr std::string_view value_columns =
    " PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN LAM_P LAM_Q MU_VMAX MU_VMIN BR_R BR_X BR_B "
    "RATE_A RATE_B "
    "RATE_C TAP SHIFT ANGMIN ANGMAX PF QF PT QT MU_SF MU_ST MU_ANGMIN MU_ANGMAX ";

}  // namespace

CaseFile::CaseFile(const Source& source, std::initializer_list<std::string_view> names)
    : source_(source), wanted_(names), statements_(matlab::statements_of(source)) {
  for (const Statement& statement : statements_) read_statement(statement);
}

std::vector<std::string> CaseFile::notes() const {
  std::vector<std::string> notes;
  std::string three_phase;
  std::string others;
  for (const std::string_view table : other_tables_) {
    if (table == "dcline") {
      notes.emplace_back("DC lines (mpc.dcline) are left out, as in MATPOWER by default");
    } else if (!is_listed(table, tables_without_links)) {
      std::string& list =
          table.ends_with("3p") || table == "buslink" || table == "lc" ? three_phase : others;
      list += fmt::format("{}mpc.{}", list.empty() ? "" : ", ", excerpt(table));
    }
  }
  if (!three_phase.empty())
    notes.push_back("the three-phase parts of the network are left out: " + three_phase);
  if (!others.empty()) notes.push_back("tables that were not used: " + others);
  return notes;
}

bool CaseFile::is_version_1() const {
  constexpr int unit_columns_in_version_2 = 21;
  if (cases_.empty()) return true;
  if (!sets("version")) {
    const std::vector<Row>& units = matrix("gen", 0);
    return !units.empty() && units.front().width() < unit_columns_in_version_2;
  }
  std::string_view text = source_.text;
  std::string_view line;
  for (int number = 0; number < other_fields_.at("version"); ++number) line = take_line(text);
  const std::size_t digit = line.find_first_of("0123456789", line.find(".version"));
  return digit != std::string_view::npos && line[digit] == '1';
}

double CaseFile::number(const Row& row, int column) const {
  const auto value = parse_number(row[column]);
  if (!value || !std::isfinite(*value)) {
    source_.fail(row.line, "column {} is '{}', which is not a number", column + 1,
                 excerpt(row[column]));
  }
  return *value;
}

double CaseFile::limit(const Row& row, int column) const {
  const auto value = parse_number(row[column]);
  return value && std::isinf(*value) ? *value : number(row, column);
}

void CaseFile::require_no_edits() const {
  if (first_edit_ > 0) refuse_program(first_edit_);
}

const std::vector<Row>& CaseFile::matrix(std::string_view name, int least_columns) const {
  const auto found = matrices_.find(name);
  if (found == matrices_.end())
    source_.fail(statements_.empty() ? 1 : statements_.back().line,
                 "the case has no 'mpc.{} = [ ... ]'", name);
  for (const Row& row : found->second) {
    const int expected = std::max(least_columns, found->second.front().width());
    if (row.width() != expected) {
      source_.fail(row.line, "this row of mpc.{} has {} columns, not {}", name, row.width(),
                   expected);
    }
  }
  return found->second;
}

bool CaseFile::is_wanted(std::string_view table) const {
  return std::ranges::count(wanted_, table) > 0;
}

/// A function gets copies of its arguments, so only a script or code in a string can change the
/// case unseen.
void CaseFile::read_statement(const Statement& statement) {
  std::string_view text = statement.text;
  const std::string_view first = take_name(text);
  if (first == "function") return;
  const bool is_script = !statement.assigns() && trim(text).empty() &&
                         !is_listed(first, keywords) && !variables_.contains(first) &&
                         !cases_.contains(first.substr(0, first.find('.')));
  bool runs_code = is_script;
  text = statement.text;
  for (std::string_view name; !(name = take_name(text)).empty();) {
    runs_code = runs_code || (!is_digit(name[0]) && is_listed(name, code_runners) &&
                              !variables_.contains(name) &&
                              !(statement.assigns() && (name == "load" || name == "source" ||
                                                        name == "run" || name == "clear")));
  }
  if (runs_code && !matrices_.empty()) refuse_program(statement.line);
  if (statement.assigns()) read_assignment(statement);
}

void CaseFile::read_assignment(const Statement& statement) {
  std::string_view target = trim(statement.target());
  std::string_view value = statement.value();
  const std::string_view function = take_name(value);
  const bool is_plain = target.find_first_of("([{ \t+-*/") == std::string_view::npos;
  int depth = 0;
  for (const char* seen = target.data(); !target.empty();) {
    const std::string_view name = take_name(target);
    for (; seen < name.data(); ++seen) depth += int{*seen == '('} - int{*seen == ')'};
    if (name.empty() || depth > 0) continue;
    const std::size_t dot = name.find('.');
    const std::string_view owner = name.substr(0, dot);
    const std::string_view field = dot == std::string_view::npos ? name : name.substr(dot + 1);
    if (is_wanted(field) && (dot != std::string_view::npos || cases_.empty())) {
      if (dot != std::string_view::npos) cases_.insert(owner);
      if (is_plain) return define(field, statement);
      if (!leaves_network(field, target, statement.value())) refuse_program(statement.line);
    } else if (cases_.contains(owner) && (dot == std::string_view::npos || field.empty())) {
      if (!is_plain || !is_listed(function, value_changers)) refuse_program(statement.line);
    } else {
      // The idx_ functions give MATPOWER's own names their values.
      if (dot == std::string_view::npos && !function.starts_with("idx_")) variables_.insert(name);
      if (dot != std::string_view::npos && trim(statement.value()) != "[]")
        other_fields_[field] = statement.line;
      const bool is_table =
          is_plain && trim(statement.value()).starts_with('[') && !function.empty();
      if (is_table && dot != std::string_view::npos && !contains(field, "."))
        other_tables_.insert(field);
      continue;
    }
    if (first_edit_ == 0) first_edit_ = statement.line;
  }
}

void CaseFile::define(std::string_view table, const Statement& statement) {
  const auto rows = table == "baseMVA"
                        ? std::vector<Row>{{{trim(statement.value())}, statement.line}}
                        : matlab::literal_matrix(source_, statement);
  if (!rows || !matrices_.try_emplace(table, *rows).second) refuse_program(statement.line);
}

/// Converting units does, as in mpc.branch(:, [BR_R BR_X]) = ...
bool CaseFile::leaves_network(std::string_view table, std::string_view indices,
                              std::string_view value) const {
  std::size_t comma = 0;
  std::size_t end = 0;
  indices = trim(indices);
  if (!indices.starts_with('(') || take_name(value).empty()) return false;
  for (int depth = 0; end < indices.size(); ++end) {
    depth += int{indices[end] == '(' || indices[end] == '['} -
             int{indices[end] == ')' || indices[end] == ']'};
    if (depth == 0) break;
    if (depth == 1 && indices[end] == ',') comma = end;
  }
  std::string_view columns = indices.substr(comma, end - comma);
  if (comma == 0 || columns.find_first_of(":+-*/(") != std::string_view::npos) return false;
  for (std::string_view column; !(column = take_name(columns)).empty();) {
    const auto number = parse_integer(column);
    const bool is_value = number
                              ? *number > 2 && !(table == "branch" && *number == branch_status + 1)
                              : is_listed(column, value_columns) && !variables_.contains(column);
    if (!is_value) return false;
  }
  return true;
}

void CaseFile::refuse_program(int line) const {
  source_.fail(
      line,
      "this statement may change the case's tables, and edgetune does not run MATLAB: write the "
      "case out with savecase('plain.m', loadcase(...))");
}

}  // namespace edgetune::detail::matpower
