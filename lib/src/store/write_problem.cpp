#include "store/output_file.hpp"
#include "store/problem_file.hpp"
#include "text/escape.hpp"
#include "text/strings.hpp"

namespace edgetune {
namespace detail {
namespace {

std::string list_json(const Vector& values) {
  std::string text = "[";
  for (const double value : values) {
    text.append(text.size() > 1 ? ", " : "")
        .append(std::isinf(value) ? "null" : fmt::format("{}", value == 0 ? 0 : value));
  }
  return text + ']';
}

std::string matrix_json(const SparseMatrix& matrix) {
  return fmt::format(R"({{"rows": [{}], "columns": [{}], "values": {}}})",
                     fmt::join(matrix.rows, ", "), fmt::join(matrix.columns, ", "),
                     list_json(matrix.values));
}

/// The fields of `qp` that differ from those of `base`.
std::vector<std::string> fields_json(const Quadratic& qp, const Quadratic& base) {
  std::vector<std::string> fields;
  if (*qp.P != *base.P) fields.push_back("\"P\": " + matrix_json(*qp.P));
  if (qp.q != base.q) fields.push_back("\"q\": " + list_json(qp.q));
  if (*qp.A != *base.A || (base.l.empty() && !qp.l.empty()))
    fields.push_back("\"A\": " + matrix_json(*qp.A));
  if (qp.l != base.l) fields.push_back("\"l\": " + list_json(qp.l));
  if (qp.u != base.u) fields.push_back("\"u\": " + list_json(qp.u));
  return fields;
}

}  // namespace

std::string problem_json(const ProblemData& problem) {
  const auto none = std::make_shared<const SparseMatrix>();
  const Quadratics& first = problem.instances.first();
  std::vector<std::string> nodes;
  for (int node = 0; node < count(first); ++node) {
    std::vector<std::string> names;
    for (const int v : problem.holdings.of(node))
      names.push_back(quote_json(problem.variable_names[v]));
    nodes.push_back(
        fmt::format("\n  {{\"name\": {},\n   \"variables\": [{}],\n   {}}}",
                    quote_json(problem.nodes.name_of(node)), fmt::join(names, ", "),
                    fmt::join(fields_json(first[node], {none, {}, none, {}, {}}), ",\n   ")));
  }
  std::vector<std::string> instances;
  for (int k = 0; k < problem.instance_count(); ++k) {
    std::vector<std::string> changes;
    for (const auto& [node, qp] : problem.instances.changes(k)) {
      const auto fields = fields_json(qp, first[node]);
      if (fields.empty()) continue;
      changes.push_back(fmt::format("{}: {{{}}}", quote_json(problem.nodes.name_of(node)),
                                    fmt::join(fields, ", ")));
    }
    instances.push_back(fmt::format("\n  {{{}}}", fmt::join(changes, ",\n   ")));
  }
  return fmt::format(
      "{{\"format\": \"edgetune-problem\", \"version\": 1,\n \"nodes\": [{}],\n \"instances\": "
      "[{}]}}\n",
      fmt::join(nodes, ","), fmt::join(instances, ","));
}

}  // namespace detail

void write_problem(const std::filesystem::path& path, const ConsensusProblem& problem) {
  using namespace detail;
  const ProblemData& data = ProblemData::of(problem);
  if (data.is_black_box()) refuse("a problem that is a solver cannot be written to a file");
  write_file(path, problem_json(data));
}

}  // namespace edgetune
