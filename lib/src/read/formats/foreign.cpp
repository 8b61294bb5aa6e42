// The formats that we know and do not read. Read as a table, most would give a wrong network.
#include <algorithm>
#include <set>

#include "read/formats/formats.hpp"
#include "text/strings.hpp"

namespace edgetune::detail {
namespace {

std::string by_networkx(std::string_view reader) {
  return fmt::format("networkx converts it: nx.write_graphml(nx.{}(FILE), 'network.graphml')",
                     reader);
}

bool is_dot(std::string_view opening) {
  std::string_view words = opening.substr(0, opening.find('{'));
  const bool has_brace = words.size() < opening.size();
  std::string_view keyword = take_word(words);
  if (keyword == "strict") keyword = take_word(words);
  return has_brace && (keyword == "graph" || keyword == "digraph") && !contains(words, "[") &&
         !contains(trim(words), "\n") &&
         (contains(opening, "--") || contains(opening, "->") || contains(opening, ";"));
}

/// Its first line has the base power and the revision, and a line of 0 ends each section.
bool is_psse(const Source& source, std::string_view opening, std::string_view extension) {
  const bool starts_alike =
      opening.starts_with("@!") || opening.starts_with("0,") || opening.starts_with("0 ");
  return starts_alike && (contains(opening, "pss(r)e") || contains(opening, "pss/e") ||
                          contains(lower_case(source.text.substr(0, 1 << 24)), "end of bus data") ||
                          (extension == "raw" && contains(opening, "'")));
}

bool has_line(std::string_view text, FunctionRef<bool(std::string_view)> matches) {
  while (!text.empty()) {
    if (matches(trim(take_line(text)))) return true;
  }
  return false;
}

bool is_opendss(std::string_view opening) {
  return has_line(opening, [](std::string_view line) {
    return take_word(line) == "new" && contains(take_word(line), ".") && contains(line, "=");
  });
}

bool is_pajek(std::string_view opening) {
  const auto counts_vertices = [](std::string_view line) {
    return take_word(line) == "*vertices" && parse_integer(take_word(line));
  };
  return opening.starts_with("*vertices") || opening.starts_with("*network") ||
         has_line(opening, counts_vertices);
}

/// A title of any length may stand before the first section that matters.
bool is_epanet(const Source& source, std::string_view opening) {
  const auto is_section = [](std::string_view line) {
    return line.starts_with('[') && line.ends_with(']');
  };
  return has_line(opening, is_section) && has_line(source.text, [](std::string_view line) {
           return line.starts_with('[') && lower_case(line).starts_with("[junctions]");
         });
}

bool is_ucinet(std::string_view opening) {
  std::string packed(opening);
  std::erase_if(packed, [](char c) { return is_blank(c) || c == ','; });
  const std::string_view first = take_word(opening);
  return (first == "dl" || first.starts_with("dl,")) &&
         (packed.starts_with("dln=") || packed.starts_with("dlnr=") || contains(packed, "data:"));
}

/// A line "# NODE" stands above that node's neighbours, each perhaps with a weight. The sections of
/// an edge list look the same, but their headings are no nodes, and their second column is.
bool is_lgl(std::string_view text) {
  constexpr int most_lines = 20'000;
  std::string_view heading;
  std::set<std::pair<std::string_view, std::string_view>> links;
  std::set<std::string_view> neighbours;
  std::set<std::string_view> weights;
  for (int lines = 0; lines < most_lines && !text.empty(); ++lines) {
    std::string_view line = take_line(text);
    const std::string_view first = take_word(line);
    const std::string_view second = take_word(line);
    if (first.empty()) continue;
    if (!trim(line).empty()) return false;
    if (first == "#") {
      heading = second;
      continue;
    }
    const bool is_name = parse_integer(first) || !parse_number(first);
    if (heading.empty() || !is_name || (!second.empty() && !parse_number(second)) ||
        !links.emplace(heading, first).second)
      return false;
    neighbours.insert(first);
    if (!second.empty()) weights.insert(second);
  }
  const auto is_node = [&](std::string_view name) { return neighbours.contains(name); };
  const auto starts_at_node = [&](auto link) {
    return link.first != link.second && is_node(link.first);
  };
  if (links.empty() || std::ranges::any_of(links, starts_at_node)) return !links.empty();
  // Or the headings' nodes meet only at their neighbours, where an edge list would fall apart.
  const bool falls_apart = std::ranges::none_of(weights, is_node);
  if (links.begin()->first == links.rbegin()->first)
    return falls_apart && links.size() > 2 && weights.size() > 1;
  const auto counts_up = [](auto link) {
    const auto from = parse_integer(link.first);
    return from && from < parse_integer(link.second);
  };
  return links.size() > neighbours.size() && (falls_apart || std::ranges::all_of(links, counts_up));
}

/// A line with a node and its degree stands above so many lines, each with a neighbour and perhaps
/// a dictionary.
bool is_multiline_adjacency(std::string_view text) {
  int nodes = 0;
  std::int64_t awaited = 0;
  bool has_neighbours = false;
  while (!text.empty()) {
    const std::string_view line = trim(take_line(text));
    if (line.empty() || line.starts_with('#')) continue;
    const std::size_t gap = line.find_last_of(" \t,;|");
    if (awaited > 0) {
      if (gap != std::string_view::npos && !line.ends_with('}')) return false;
      has_neighbours = true;
      --awaited;
      continue;
    }
    awaited = gap == std::string_view::npos ? -1 : parse_integer(line.substr(gap + 1)).value_or(-1);
    if (awaited < 0) return false;
    ++nodes;
  }
  return nodes > 1 && has_neighbours && awaited == 0;
}

/// Only its two writers of adjacency lists put the time on the second line.
bool is_stamped_by_networkx(std::string_view text) {
  return take_line(text).starts_with('#') && text.starts_with("# GMT ") &&
         std::ranges::count(take_line(text), ':') == 2;
}

bool is_json_lines(std::string_view text) {
  const std::string_view first = take_line(text);
  return is_json_line(first) && is_json_line(take_line(text));
}

}  // namespace

void refuse_foreign(const Source& source, std::string_view format, std::string_view advice) {
  refuse("{} is {}, which edgetune does not read. {}", source.name, format, advice);
}

void refuse_foreign_formats(const Source& source, std::string_view opening) {
  const std::string extension = extension_of(source.name);
  const auto refuse_if = [&](bool matches, std::string_view format, std::string_view advice) {
    if (matches) refuse_foreign(source, format, advice);
  };
  refuse_if(is_dot(opening) || extension == "dot" || extension == "gv", "Graphviz DOT",
            by_networkx("nx_pydot.read_dot"));
  refuse_if(is_pajek(opening), "a Pajek file", by_networkx("read_pajek"));
  refuse_if(opening.starts_with('<') && contains(opening, "<gexf"), "GEXF",
            by_networkx("read_gexf"));
  refuse_if(is_multiline_adjacency(source.text), "a multi-line adjacency list",
            by_networkx("read_multiline_adjlist"));
  refuse_if(extension == "adjlist" || is_stamped_by_networkx(source.text), "an adjacency list",
            by_networkx("read_adjlist"));
  refuse_if(extension == "lgl" || is_lgl(source.text), "an LGL file",
            "This lists its links: awk '/^#/ {from = $2; next} NF {print from, $0}' FILE. If it "
            "is an edge list after all, use `format=edgelist`");
  refuse_if(is_ucinet(opening), "in UCINET's DL format",
            "igraph converts it: igraph.Graph.Read_DL(FILE).write_graphml('network.graphml')");
  refuse_if(
      is_epanet(source, opening), "an EPANET or SWMM input file",
      R"(This lists its links: awk '/^ *\[/ {on = toupper($1) ~ /PIPES|PUMPS|VALVES|CONDUITS|ORIFICES|WEIRS|OUTLETS/; next} on && NF > 2 && $1 !~ /^;/ {print $2, $3}' FILE)");
  refuse_if(is_json_lines(source.text), "in JSON Lines",
            R"(For a link a line, jq converts it: jq -s '{links: .}' FILE)");
  refuse_if(extension == "sif", "a Cytoscape SIF file",
            "Export the network from Cytoscape as GraphML");
  refuse_if(
      source.text.starts_with("% bip"), "a bipartite KONECT file",
      "Its two sides both count from 1: give one side other numbers, and remove the first line");
  refuse_if(is_psse(source, opening, extension), "a PSS/E RAW file",
            "MATPOWER converts it: savecase('case.m', psse2mpc(FILE))");
  refuse_if(extension == "dss" || is_opendss(opening), "an OpenDSS script",
            "Write a table of source,target with a row for each enabled line, transformer and "
            "closed switch, "
            "and each bus's name cut at its first dot");
  refuse_if(
      opening.starts_with("?sndlib"), "in SNDlib's native format",
      R"(This lists its links: awk '/^LINKS/ {on = 1; next} /^\)/ {on = 0} on && $2 == "(" {print $3, $4}' FILE)");
  refuse_if(extension == "tntp" || opening.starts_with("<number of "), "a TNTP file",
            "This lists the links of the one that ends in _net: awk '$1 ~ /^[0-9]+$/ {print $1, "
            "$2}' FILE");
  refuse_if(contains(opening, "node_coord_section"), "a TSPLIB file",
            "Keep only the rows of its coordinates, and link them with `radius=R` or `nearest=K`");
}

}  // namespace edgetune::detail
