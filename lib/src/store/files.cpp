#include <edgetune/files.hpp>

#include "read/formats/formats.hpp"
#include "store/output_file.hpp"
#include "store/weight_files.hpp"
#include "text/escape.hpp"
#include "text/strings.hpp"

namespace edgetune {

using namespace detail;

namespace {

void require_edge_list_name(const std::filesystem::path& path) {
  if (const auto format = format_of_extension(extension_of(path.string()))) {
    refuse(
        "cannot write {}: it would be an edge list, and that name means {}; use .txt, .csv or .tsv",
        path.string(), formats.word(*format));
  }
}

void require_report_name(const std::filesystem::path& path) {
  constexpr std::string_view other_formats =
      " pdf png jpg jpeg gif webp tif tiff bmp eps ps emf wmf pgf doc docx odt rtf xls xlsx ods "
      "pptx tsv ";
  if (contains(other_formats, fmt::format(" {} ", extension_of(path.string()))))
    refuse("cannot write {}: a report is .html, .svg, .csv or .tex", path.string());
}

}  // namespace

void check_output(const std::filesystem::path& path, Content content) {
  require_writable(path);
  if (content == Content::network_weights || content == Content::problem_weights) {
    require_weights_extension(path, content == Content::problem_weights);
  }
  if (content == Content::mixing_matrix) require_mixing_extension(path);
  if (content == Content::report) require_report_name(path);
  if (content == Content::edge_list) require_edge_list_name(path);
}

void write_network(const std::filesystem::path& path, const Network& network) {
  require_edge_list_name(path);
  if (!network.edge_count())
    refuse("cannot write {}: a hypergraph has no list of links", path.string());
  const std::string extension = extension_of(path.string());
  const char separator = extension == "csv" ? ',' : extension == "tsv" ? '\t' : ' ';
  const auto cell = [&](int node) {
    const std::string name = escape_cell(network.node_name(node));
    return !name.starts_with('"') && contains(name, " ") ? '"' + name + '"' : name;
  };
  std::string text = separator == ' ' ? "" : fmt::format("source{}target\n", separator);
  for (const auto& [source, target] : network.edges())
    text.append(cell(source)).append(1, separator).append(cell(target)) += '\n';
  write_file(path, text);
}

void write_text(const std::filesystem::path& path, std::string_view text) {
  write_file(path, text);
}

}  // namespace edgetune
