// The graphs of the DIMACS challenges, and of PACE: a line "p KIND NODES LINKS", and then a link a
// line, between nodes that count from 1. PACE's hypergraphs have a group a line instead.
#include "read/formats/formats.hpp"
#include "support/limits.hpp"
#include "text/number_lines.hpp"
#include "text/strings.hpp"

namespace edgetune::detail {

void read_dimacs(const Source& source, NetworkBuilder& builder) {
  NumberLines lines(source);
  const auto next_record = [&] {
    for (; lines.next_filled_line(); builder.account(Fate::passed_over, lines.line(), "comments")) {
      if (!lines.peek().starts_with('c')) return true;
    }
    return false;
  };
  if (!next_record() || lines.word("the line's kind") != "p") {
    source.fail(lines.line(), "DIMACS starts with a line such as 'p edge NODES LINKS'");
  }
  const int header_line = lines.line();
  const std::string_view kind = lines.word("the problem's kind");
  if (kind.ends_with("cnf") || kind == "sat" || kind == "aux") {
    source.fail(header_line, "a DIMACS file of the kind '{}' is not a graph", excerpt(kind));
  }
  const int nodes = lines.size("the number of nodes", limits::nodes);
  const std::int64_t promised = lines.size("the number of links", limits::entries);
  std::int64_t found = 0;
  if (kind == "htd" || kind == "hs") {
    builder.expect_groups();
    if (kind == "htd")
      builder.note(
          "as PACE defines it, the first number of a line is the hyperedge's own, and no node");
    for (; next_record(); ++found) {
      if (kind == "htd") lines.index("the hyperedge's number", 1, static_cast<int>(promised));
      while (lines.has_more())
        builder.add_member(lines.index("a node", 1, nodes) - 1, {not_a_number, lines.line()});
      builder.end_group();
    }
    if (found != promised)
      source.fail(header_line, "{} hyperedges promised, {} found", promised, found);
  }
  while (next_record()) {
    const std::string_view tag = is_digit(lines.peek()[0]) ? "e" : lines.word("the line's kind");
    if (tag == "n" || tag == "v" || tag == "x" || tag == "d") {
      builder.account(Fate::passed_over, lines.line(), "values of nodes, and parameters");
      continue;
    }
    if (tag != "e" && tag != "a")
      source.fail(lines.line(), "a graph has no line of the kind '{}'", excerpt(tag));
    const int from = lines.index("a node", 1, nodes) - 1;
    const int to = lines.index("a node", 1, nodes) - 1;
    // An arc of a minimum-cost flow has two bounds and a cost, of which none is a weight.
    const GivenWeight weight{
        lines.has_more() && kind != "min" ? lines.number("the weight") : not_a_number,
        lines.line()};
    if (kind != "min") lines.expect_line_end();
    tag == "a" ? builder.add_arc(from, to, weight) : builder.add_link(from, to, weight);
    ++found;
  }
  if (found != promised) {
    // Some published files count each edge from both of its ends, and others list it so.
    if (2 * found != promised && found != 2 * promised)
      source.fail(header_line, "{} links promised, {} found", promised, found);
    builder.note(fmt::format("line {} promises {} links, and the file lists {}", header_line,
                             promised, found));
  }
  builder.number_nodes(nodes, 1);
}

}  // namespace edgetune::detail
