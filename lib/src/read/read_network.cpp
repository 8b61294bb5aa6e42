#include <edgetune/choices.hpp>

#include "read/formats/formats.hpp"
#include "text/json_records.hpp"

namespace edgetune {
namespace detail {
namespace {

bool is_edge_table(Format format) {
  return format == Format::edgelist || format == Format::csv || format == Format::tsv;
}

/// Returns the format as it turned out, since a table's separator is found while it is read.
Format read_as(Format format, const Source& source, const ReadOptions& options,
               NetworkBuilder& builder) {
  if (is_edge_table(format)) {
    Table table(source, format == Format::tsv ? std::optional('\t') : std::nullopt);
    read_edge_table(table, options.columns, builder);
    if (table.separator() == RowReader::blanks) return Format::edgelist;
    return table.separator() == '\t' ? Format::tsv : Format::csv;
  }
  if (format == Format::points) {
    read_points(source, options, builder);
    return format;
  }
  constexpr std::array readers{std::pair{Format::adjacency, &read_adjacency},
                               std::pair{Format::groups, &read_group_lines},
                               std::pair{Format::smat, &read_smat},
                               std::pair{Format::mtx, &read_matrix_market},
                               std::pair{Format::metis, &read_metis},
                               std::pair{Format::hmetis, &read_hmetis},
                               std::pair{Format::graphml, &read_graphml},
                               std::pair{Format::gml, &read_gml},
                               std::pair{Format::json, &read_node_link},
                               std::pair{Format::hif, &read_hif},
                               std::pair{Format::matpower, &read_matpower},
                               std::pair{Format::g2o, &read_g2o},
                               std::pair{Format::dimacs, &read_dimacs},
                               std::pair{Format::tgf, &read_tgf},
                               std::pair{Format::members, &read_member_table},
                               std::pair{Format::incidence, &read_incidence_matrix}};
  if (!options.columns.empty()) {
    refuse("columns picks from a table of links, but {} is {}", source.name, formats.word(format));
  }
  for (const auto& [known, read] : readers) {
    if (known == format) read(source, builder);
  }
  return format;
}

}  // namespace

Network parse_network(const Source& source, const ReadOptions& options) {
  if (is_problem_file(source))
    refuse("{} is a problem file, and this needs a network", source.name);
  const bool links_positions = options.radius || options.nearest != 0;
  Format wanted = options.format.empty()
                      ? detect_format(source, !options.columns.empty() || links_positions)
                      : formats.parse(options.format);
  if (links_positions && wanted != Format::points && !is_edge_table(wanted)) {
    refuse("`radius` and `nearest` link a table of positions, but {} is {}", source.name,
           formats.word(wanted));
  }
  if (links_positions) wanted = Format::points;
  if (is_edge_table(wanted) && options.columns.empty() && looks_like_members(source))
    wanted = Format::members;
  NetworkBuilder builder(source.name);
  for (const std::string& note : source.notes) builder.note(note);
  const Format found = read_as(wanted, source, options, builder);
  NetworkData data = std::move(builder).finish();
  data.format = formats.word(found);
  return NetworkData::seal(std::move(data));
}

}  // namespace detail

Network read_network(const std::filesystem::path& path, const ReadOptions& options) {
  return detail::parse_network(detail::load_source(path), options);
}

std::span<const std::string_view> network_formats() {
  return detail::formats.words;
}

}  // namespace edgetune
