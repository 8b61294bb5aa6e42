// What a failed link does, for a design and a race alike. A *row* is anything with the three
// figures of Design::failure_iterations.
#pragma once

#include "network/network_data.hpp"
#include "report/document.hpp"

namespace edgetune::detail {

struct FailureFigures {
  template <class Row>
  explicit FailureFigures(const Row& row)
      : iterations(row.failure_iterations),
        is_estimate(row.failure_iterations_is_estimate),
        link(row.critical_link) {}

  /// The count and the link, for a table.
  std::vector<std::string> cells(const NetworkData& nodes) const;
  Json json(const NetworkData& nodes) const;

  double iterations;
  bool is_estimate;
  std::optional<Edge> link;
};

/// A table of the rows that have a critical link, by their labels. Nothing where none has.
void tabulate_failures(const std::vector<std::pair<std::string, FailureFigures>>& rows,
                       const NetworkData& nodes, Document& document);

/// `groups` is what the sentence calls them.
std::string cutting_links_line(int cutting, std::string_view groups);

}  // namespace edgetune::detail
