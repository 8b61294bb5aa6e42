// A hypergraph, with a group's members on each line.
#include <algorithm>

#include "read/formats/formats.hpp"
#include "read/formats/node_names.hpp"

namespace edgetune::detail {

void read_group_lines(const Source& source, NetworkBuilder& builder) {
  Table table(source);
  NodeNames names(source);
  builder.expect_groups();
  int widest = 0;
  for (Row row; table.next(row);) {
    for (const std::string_view cell : row.cells) {
      if (!cell.empty())
        builder.add_member(names.mention(cell, row.line), {not_a_number, row.line});
    }
    builder.end_group();
    widest = std::max(widest, row.width());
  }
  for (const auto& [line, cells] : table.comments()) {
    const bool could_be_group = cells > 1 && cells <= widest;
    builder.account(could_be_group ? Fate::left_out : Fate::passed_over, line,
                    could_be_group ? "comments shaped like a group" : "comments");
  }
  std::move(names).finish_listed(builder);
}

}  // namespace edgetune::detail
