// The graph files of METIS and the hypergraph files of hMETIS. Both count nodes from 1.
#include "read/formats/formats.hpp"
#include "support/limits.hpp"
#include "support/random.hpp"
#include "text/number_lines.hpp"

namespace edgetune::detail {
namespace {

/// The header's optional code: three binary digits.
struct Extras {
  bool node_sizes = false;
  bool node_weights = false;
  bool link_weights = false;
};

Extras read_extras(const Source& source, NumberLines& lines, int largest_code) {
  const int code = lines.has_more() ? lines.index("the format code", 0, largest_code) : 0;
  if (code % 10 > 1 || code / 10 % 10 > 1) {
    source.fail(lines.line(), "the format code {} has digits other than 0 and 1", code);
  }
  return {code / 100 == 1, code / 10 % 10 == 1, code % 10 == 1};
}

std::uint64_t fingerprint(int from, int to) {
  return Random(from).branch(to).bits();
}

}  // namespace

void read_metis(const Source& source, NetworkBuilder& builder) {
  NumberLines lines(source);
  lines.next_filled_line();
  const int header_line = lines.line();
  const int nodes = lines.size("the number of nodes", limits::nodes);
  const int edges = lines.size("the number of edges", limits::entries / 2);
  const Extras extras = read_extras(source, lines, 111);
  const int constraints = lines.has_more() ? lines.index("the number of node weights", 0, 1000) : 1;
  lines.expect_line_end();
  const int leading = int{extras.node_sizes} + (extras.node_weights ? std::max(constraints, 1) : 0);

  int entries = 0;
  std::uint64_t imbalance = 0;
  for (int node = 0; node < nodes; ++node) {
    // A blank line is a node without links, and editors drop those at the end of a file.
    if (!lines.next_line()) {
      if (entries != 2 * edges || leading > 0 || edges == 0)
        lines.fail_short("node lines", nodes, node);
      break;
    }
    for (int skipped = 0; skipped < leading; ++skipped) lines.number("a node's size or weight");
    for (; lines.has_more(); ++entries) {
      const int other = lines.index("a neighbour", 1, nodes) - 1;
      const double weight = extras.link_weights ? lines.number("a link's weight") : not_a_number;
      builder.add_arc(node, other, {weight, lines.line()});
      imbalance += fingerprint(node, other) - fingerprint(other, node);
    }
  }
  lines.expect_file_end("node lines", nodes);
  if (entries != 2 * edges) {
    source.fail(header_line, "{} edges promised, which makes {} neighbours, but {} found", edges,
                2 * edges, entries);
  }
  if (imbalance != 0)
    source.fail(header_line, "some link is not listed from both of its ends, as METIS requires");
  builder.number_nodes(nodes, 1);
  builder.expect_both_directions();
}

void read_hmetis(const Source& source, NetworkBuilder& builder) {
  NumberLines lines(source);
  lines.next_filled_line();
  const int groups = lines.size("the number of hyperedges", limits::entries);
  const int nodes = lines.size("the number of nodes", limits::nodes);
  const Extras extras = read_extras(source, lines, 11);
  lines.expect_line_end();
  builder.expect_groups();
  for (int group = 0; group < groups; ++group) {
    if (!lines.next_filled_line()) lines.fail_short("hyperedges", groups, group);
    const double weight =
        extras.link_weights ? lines.number("the hyperedge's weight") : not_a_number;
    while (lines.has_more())
      builder.add_member(lines.index("a node", 1, nodes) - 1, {weight, lines.line()});
    builder.end_group();
  }
  for (int node = 0; extras.node_weights && node < nodes; ++node) {
    if (!lines.next_filled_line()) lines.fail_short("node weights", nodes, node);
    lines.number("a node's weight");
    lines.expect_line_end();
  }
  lines.expect_file_end("hyperedges", groups);
  builder.number_nodes(nodes, 1);
}

}  // namespace edgetune::detail
