// The formats that we know and do not read. Read as a table, most would give a wrong network.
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

bool is_opendss(std::string_view opening) {
  for (std::string_view rest = opening; !rest.empty();) {
    std::string_view line = take_line(rest);
    if (take_word(line) == "new" && contains(take_word(line), ".") && contains(line, "="))
      return true;
  }
  return false;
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
  refuse_if(opening.starts_with("*vertices") || opening.starts_with("*network"), "a Pajek file",
            by_networkx("read_pajek"));
  refuse_if(opening.starts_with('<') && contains(opening, "<gexf"), "GEXF",
            by_networkx("read_gexf"));
  refuse_if(extension == "adjlist", "an adjacency list", by_networkx("read_adjlist"));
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
