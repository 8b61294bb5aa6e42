// MATPOWER case files. They are MATLAB programs, which we do not run: we read the matrices that are
// asked for, and refuse any statement that is not known to leave the network as it is.
#pragma once

#include <map>
#include <set>

#include "read/formats/matlab.hpp"

namespace edgetune::detail::matpower {

// The columns that we use, counted from 0.
enum BusColumn { bus_number, bus_type, bus_load, bus_shunt = 4, bus_area = 6, bus_angle = 8 };
enum BranchColumn {
  branch_from,
  branch_to,
  branch_reactance = 3,
  branch_rating = 5,
  branch_tap = 8,
  branch_shift,
  branch_status,
  branch_least_angle,
  branch_most_angle
};
enum UnitColumn { unit_bus, unit_status = 7, unit_most, unit_least };
enum CostColumn { cost_model, cost_size = 3, cost_data };

inline constexpr double reference_bus = 3;
inline constexpr double isolated_bus = 4;

class CaseFile {
 public:
  /// A single number, as baseMVA is, counts as a matrix.
  CaseFile(const Source& source, std::initializer_list<std::string_view> names);

  const std::vector<Row>& matrix(std::string_view name, int least_columns) const;
  /// A finite number.
  double number(const Row& row, int column) const;
  /// A number that may be infinite.
  double limit(const Row& row, int column) const;
  /// For the user: the tables that may hold more of the network, and were not asked for.
  std::vector<std::string> notes() const;

  /// As MATPOWER's loadcase decides: separate matrices are version 1, and so is a struct without a
  /// version whose generators have fewer than 21 columns.
  bool is_version_1() const;
  /// True where the struct gets this field, in any way, and it is not plainly empty.
  bool sets(std::string_view field) const { return other_fields_.contains(field); }

  /// Refuses the statements that change only values, such as a conversion of units, too.
  void require_no_edits() const;

 private:
  void read_statement(const matlab::Statement& statement);
  void read_assignment(const matlab::Statement& statement);
  void define(std::string_view table, const matlab::Statement& statement);
  bool leaves_network(std::string_view table, std::string_view indices,
                      std::string_view value) const;
  bool is_wanted(std::string_view table) const;
  [[noreturn]] void refuse_program(int line) const;

  const Source& source_;
  std::vector<std::string_view> wanted_;
  std::vector<matlab::Statement> statements_;
  std::map<std::string_view, std::vector<Row>> matrices_;
  std::set<std::string_view> cases_;      ///< The variables that hold the tables, such as mpc.
  std::set<std::string_view> variables_;  ///< The file's own.
  std::set<std::string_view> other_tables_;
  std::map<std::string_view, int> other_fields_;  ///< With their lines.
  int first_edit_ = 0;                            ///< Its line.
};

}  // namespace edgetune::detail::matpower
