#include <algorithm>
#include <unordered_set>

#include "read/formats/formats.hpp"
#include "text/json_records.hpp"
#include "text/strings.hpp"

namespace edgetune::detail {
namespace {

constexpr std::array<std::pair<std::string_view, Format>, 18> extensions{
    {{"mtx", Format::mtx},
     {"mm", Format::mtx},
     {"smat", Format::smat},
     {"graph", Format::metis},
     {"mgraph", Format::metis},
     {"metis", Format::metis},
     {"hgr", Format::hmetis},
     {"hmetis", Format::hmetis},
     {"graphml", Format::graphml},
     {"gml", Format::gml},
     {"json", Format::json},
     {"hif", Format::hif},
     {"m", Format::matpower},
     {"g2o", Format::g2o},
     {"dimacs", Format::dimacs},
     {"tgf", Format::tgf},
     {"groups", Format::groups},
     {"hyperedges", Format::groups}}};

/// The start of the file in lower case, from its first line that is not a comment.
std::string opening_of(std::string_view text) {
  text = trim(text);
  while (text.starts_with('#') || text.starts_with('%') || text.starts_with("//") ||
         text.starts_with("/*")) {
    const std::string_view end = text.starts_with("/*") ? "*/" : "\n";
    const std::size_t found = text.find(end);
    text = found == std::string_view::npos ? "" : trim(text.substr(found + end.size()));
  }
  return lower_case(text.substr(0, 2000));
}

/// A line "p KIND NODES LINKS", after any that start with c.
bool is_dimacs(std::string_view text) {
  std::string_view line;
  while (!text.empty() && (line.empty() || line.starts_with('c'))) line = trim(take_line(text));
  if (take_word(line) != "p") return false;
  const std::string_view kind = take_word(line);
  return kind == "aux" ||
         (!parse_number(kind) && parse_integer(take_word(line)) && parse_integer(take_word(line)));
}

bool is_pose_graph(std::string_view opening) {
  std::string_view line = take_line(opening);
  const std::string_view tag = take_word(line);
  const bool has_tag = tag.starts_with("vertex_") || tag.starts_with("edge_se") ||
                       tag.starts_with("params_") || tag == "vertex2" || tag == "vertex3" ||
                       tag == "edge2" || tag == "edge3";
  return has_tag && parse_integer(take_word(line)) && parse_number(take_word(line)) &&
         parse_number(take_word(line));
}

bool is_hif(const Source& source) {
  return contains(source.text, "\"incidences\"") &&
         scan_json(source, [](const JsonRecord&) {}).contains("incidences");
}

/// As in the traces of 6TiSCH.
bool is_table_under_json(std::string_view text) {
  return is_json_line(take_line(text)) && contains(trim(text), "\n");
}

std::optional<Format> by_content(const Source& source, std::string_view opening) {
  const std::string start = lower_case(trim(source.text).substr(0, 15));
  if (start.starts_with('%') && contains(start, "%matrixmarket")) return Format::mtx;
  if (opening.starts_with("<?xml") || (opening.starts_with('<') && contains(opening, "graphml")))
    return Format::graphml;
  if (opening.starts_with('{') && trim(opening.substr(1)).find_first_of("\"}") == 0 &&
      !is_table_under_json(source.text)) {
    return is_hif(source) ? Format::hif : Format::json;
  }
  if (is_pose_graph(opening)) return Format::g2o;
  if (is_dimacs(source.text)) return Format::dimacs;
  if ((opening.starts_with("function") && contains(opening, "=")) || opening.starts_with("mpc."))
    return Format::matpower;
  for (std::string_view rest = opening; !rest.empty(); take_line(rest)) {
    if (trim(rest).starts_with("graph") && trim(trim(rest).substr(5)).starts_with('['))
      return Format::gml;
  }
  return std::nullopt;
}

bool reads_as(void (*read)(const Source&, NetworkBuilder&), const Source& source) {
  try {
    NetworkBuilder trial(source.name);
    read(source, trial);
    return true;
  } catch (const InputError&) {
    return false;
  }
}

/// Some files begin with their numbers of nodes and links, which looks like one more link.
std::optional<Format> by_size_line(const Source& source) {
  Table table(source);
  Row first;
  table.next(first);
  const auto nodes = parse_integer(first[0]);
  const auto links = parse_integer(first[1]);
  if (!nodes || !links || *nodes < 2 || *links < 1 || first.width() > 4) return std::nullopt;
  const bool is_square = first.width() == 3 && nodes == links;
  const std::int64_t promised = is_square ? parse_integer(first[2]).value_or(-1) : *links;
  if (promised < 0 || std::min(promised, *nodes) > std::ranges::count(source.text, '\n'))
    return std::nullopt;
  if (is_square && reads_as(read_smat, source)) return Format::smat;

  std::int64_t rows = 0;
  bool is_ragged = false;
  std::unordered_set<std::string_view> names;
  for (Row row; rows <= std::max(promised, *nodes) && table.next(row); ++rows) {
    is_ragged = is_ragged || row.width() != first.width();
    if (std::ssize(names) <= *nodes) names.insert({row[0], row[1]});
  }
  const bool is_metis = reads_as(read_metis, source);
  if (is_metis && is_ragged) return Format::metis;
  if (is_metis ||
      (rows == promised && (first.width() == 2 || is_square) && std::ssize(names) == *nodes)) {
    source.fail(first.line,
                "this line may be a link or the network's size: remove it, or say which "
                "with `format=edgelist`{}",
                is_metis ? " or `format=metis`" : "");
  }
  return std::nullopt;
}

}  // namespace

std::optional<Format> format_of_extension(std::string_view extension) {
  for (const auto& [known, format] : extensions) {
    if (extension == known) return format;
  }
  return std::nullopt;
}

Format detect_format(const Source& source, bool columns_are_chosen) {
  const std::string opening = opening_of(source.text);
  const std::string extension = extension_of(source.name);
  refuse_foreign_formats(source, opening);
  if (const auto format = by_content(source, opening)) return *format;
  if (const auto format = format_of_extension(extension)) return *format;
  if (looks_like_tgf(source)) return Format::tgf;
  if (columns_are_chosen) return Format::edgelist;
  if (looks_like_adjacency(source)) return Format::adjacency;
  if (looks_like_points(source)) return Format::points;
  if (const auto format = by_size_line(source)) return *format;
  return Format::edgelist;
}

}  // namespace edgetune::detail
