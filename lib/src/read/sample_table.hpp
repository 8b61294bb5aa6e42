#pragma once

#include <memory>

#include "text/table.hpp"

namespace edgetune::detail {

/// A table of samples, whole, with its header found wherever a program has put it.
class SampleTable {
 public:
  /// `target` is a heading, or a place from 1.
  SampleTable(const Source& source, const std::string& target);

  const Table& table() const { return *table_; }
  /// -1 for none. A heading as it stands comes first: `x_1` and `X1` may be two columns.
  int column_named(const std::string& name) const;

  Row header;  ///< Without cells where there is none. R's row names get an empty heading.
  std::vector<Row> rows;
  std::vector<std::string> notes;

 private:
  void open(const std::string& target);
  bool uncomment_header(const std::string& target);
  void take_header_of_numbers();

  Source source_;
  std::unique_ptr<Table> table_;
};

}  // namespace edgetune::detail
