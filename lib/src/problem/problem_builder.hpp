#pragma once

#include <unordered_map>

#include "problem/problem_data.hpp"

namespace edgetune::detail {

/// What a node or an instance says of a QP, unchecked.
struct QuadraticFields {
  std::optional<SparseMatrix> P{};
  std::optional<Vector> q{};
  std::optional<SparseMatrix> A{};
  std::optional<Vector> l{};
  std::optional<Vector> u{};
};

/// Takes nodes and then instances, from a file or a caller, and checks them by one set of rules. A
/// line of 0 stands for none.
class ProblemBuilder {
 public:
  explicit ProblemBuilder(std::string origin);

  void add_node(const std::string& name, const std::vector<std::string>& variables,
                QuadraticFields fields = {}, int line = 0);
  void begin_instance();
  void change_node(const std::string& name, QuadraticFields fields, int line = 0);
  void note(std::string text) { data_.nodes.notes.push_back(std::move(text)); }

  ProblemData finish() &&;
  ProblemData finish(BlackBox black_box) &&;

 private:
  struct Change {
    QuadraticFields fields;
    int line;
  };

  /// Puts the node's name and line to what `check` refuses.
  void at_node(int node, std::string_view instance, int line, FunctionRef<void()> check) const;
  void finish_nodes();
  [[noreturn]] void fail(int line, const std::string& cause) const;

  ProblemData data_;
  std::unordered_map<std::string, int> node_index_;
  std::unordered_map<std::string, int> variable_index_;
  std::vector<int> last_holder_;
  std::vector<QuadraticFields> fields_;
  std::vector<std::unordered_map<int, Change>> changes_;
};

}  // namespace edgetune::detail
