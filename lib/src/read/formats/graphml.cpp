// GraphML, by pugixml. Nested graphs are flattened, and a file with hyperedges is a hypergraph.
#include <pugixml.hpp>

#include <algorithm>

#include "read/formats/formats.hpp"
#include "read/formats/link_status.hpp"
#include "read/formats/node_names.hpp"
#include "support/limits.hpp"
#include "text/strings.hpp"

namespace edgetune::detail {
namespace {

std::string_view local_name(pugi::xml_node element) {
  const std::string_view name = element.name();
  return name.substr(name.find(':') + 1);
}

double number_in(pugi::xml_node element) {
  return parse_number(trim(element.text().get())).value_or(not_a_number);
}

class GraphmlReader {
 public:
  GraphmlReader(const Source& source, NetworkBuilder& builder)
      : source_(source), builder_(builder), lines_(source.text), names_(source) {}

  void read(pugi::xml_node root) && {
    if (local_name(root) != "graphml") {
      source_.fail(line_of(root), "the XML is <{}>, not <graphml>", excerpt(root.name()));
    }
    has_hyperedges_ =
        !root.find_node([](auto node) { return local_name(node) == "hyperedge"; }).empty();
    if (has_hyperedges_) builder_.expect_groups();
    pugi::xml_node graph;
    for (const pugi::xml_node child : root.children()) {
      if (local_name(child) == "key") read_key(child);
      if (local_name(child) != "graph") continue;
      if (!graph.empty()) source_.fail(line_of(child), "the file has a second graph: keep one");
      graph = child;
    }
    if (graph.empty()) source_.fail(line_of(root), "the file has no <graph>");
    // Names are case-sensitive, but Weight stands in where links have no weight.
    std::erase_if(weight_keys_, [keys = weight_keys_](const WeightKey& key) {
      return !key.is_exact && std::ranges::any_of(keys, [&](const WeightKey& other) {
        return other.is_exact && (other.domain == key.domain || other.domain == "all" ||
                                  (key.domain == "all" && other.domain.ends_with("edge")));
      });
    });
    read_graph(graph, 0);
    if (is_nested_)
      builder_.note("nested graphs were flattened; the nodes that hold them are nodes too");
    std::move(names_).finish_declared(builder_);
  }

 private:
  struct WeightKey {
    std::string_view id;
    std::string_view domain;
    double fallback;
    bool is_exact;
  };

  struct StatusKey {
    std::string_view id;
    std::string_view domain;
    std::string_view fallback;
    StatusField field;
  };

  int line_of(pugi::xml_node element) { return lines_.line_at(element.offset_debug()); }

  std::string_view required(pugi::xml_node element, const char* name) {
    const pugi::xml_attribute attribute = element.attribute(name);
    if (attribute.empty()) source_.fail(line_of(element), "<{}> has no {}", element.name(), name);
    return attribute.value();
  }

  /// networkx declares one key for the weights that are integers, and one for the others.
  void read_key(pugi::xml_node key) {
    const std::string_view id = key.attribute("id").value();
    const std::string_view name = key.attribute("attr.name").as_string(id.data());
    const std::string_view domain = key.attribute("for").as_string("all");
    const auto fallback = key.find_child([](auto child) { return local_name(child) == "default"; });
    if (weight_keys_.size() + status_keys_.size() > 100)
      source_.fail(line_of(key), "too many keys are a weight or a status");
    if (lower_case(name) == "weight")
      weight_keys_.push_back({id, domain, number_in(fallback), name == "weight"});
    if (const auto status = StatusField::named(name);
        status && (domain.ends_with("edge") || domain == "all")) {
      status_keys_.push_back({id, domain, fallback.text().get(), *status});
    }
  }

  bool is_in_service(pugi::xml_node edge) {
    return std::ranges::all_of(status_keys_, [&](const StatusKey& key) {
      if (key.domain != "all" && key.domain != local_name(edge)) return true;
      const auto data = edge.find_child_by_attribute("key", key.id.data());
      return key.field.admits(data.empty() ? key.fallback : data.text().get(), line_of(edge),
                              builder_);
    });
  }

  double weight_of(pugi::xml_node element, double otherwise) const {
    for (const auto& [id, domain, fallback, is_exact] : weight_keys_) {
      if (domain != "all" && domain != local_name(element)) continue;
      if (const auto data = element.find_child_by_attribute("key", id.data()))
        return number_in(data);
      if (std::isnan(otherwise)) otherwise = fallback;
    }
    return otherwise;
  }

  void read_edge(pugi::xml_node edge, bool directed_by_default) {
    const GivenWeight weight{weight_of(edge, not_a_number), line_of(edge)};
    const int from = names_.mention(required(edge, "source"), weight.line);
    const int to = names_.mention(required(edge, "target"), weight.line);
    if (!is_in_service(edge)) return;
    if (has_hyperedges_) {
      builder_.add_member(from, weight);
      builder_.add_member(to, weight);
      builder_.end_group();
    } else if (edge.attribute("directed").as_bool(directed_by_default)) {
      builder_.add_arc(from, to, weight);
    } else {
      builder_.add_link(from, to, weight);
    }
  }

  void read_hyperedge(pugi::xml_node hyperedge) {
    if (!is_in_service(hyperedge)) return;
    const double common = weight_of(hyperedge, not_a_number);
    for (const pugi::xml_node end : hyperedge.children()) {
      if (local_name(end) != "endpoint") continue;
      const int line = line_of(end);
      builder_.add_member(names_.mention(required(end, "node"), line),
                          {weight_of(end, common), line});
    }
    builder_.end_group();
  }

  void read_graph(pugi::xml_node graph, int depth) {
    if (depth > limits::nesting) {
      source_.fail(line_of(graph), "the nesting passes the limit of {} levels", limits::nesting);
    }
    is_nested_ = is_nested_ || depth > 0;
    const bool directed = std::string_view(graph.attribute("edgedefault").value()) == "directed";
    for (const pugi::xml_node child : graph.children()) {
      const std::string_view kind = local_name(child);
      if (kind == "node") {
        names_.declare(required(child, "id"), line_of(child));
      } else if (kind == "edge") {
        read_edge(child, directed);
      } else if (kind == "hyperedge") {
        read_hyperedge(child);
      } else if (kind == "locator") {
        source_.fail(line_of(child), "the graph is in another file: pass that one");
      } else {
        if (!kind.empty() && kind != "data" && kind != "desc") {
          builder_.account(Fate::left_out, line_of(child),
                           fmt::format("elements named <{}>", excerpt(kind)));
        }
        continue;
      }
      for (const pugi::xml_node inner : child.children()) {
        if (local_name(inner) == "graph") read_graph(inner, depth + 1);
      }
    }
  }

  const Source& source_;
  NetworkBuilder& builder_;
  LineCounter lines_;
  NodeNames names_;
  std::vector<WeightKey> weight_keys_;
  std::vector<StatusKey> status_keys_;
  bool has_hyperedges_ = false;
  bool is_nested_ = false;
};

}  // namespace

void read_graphml(const Source& source, NetworkBuilder& builder) {
  pugi::xml_document document;
  const auto parsed =
      document.load_buffer(source.text.data(), source.text.size(),
                           pugi::parse_default | pugi::parse_doctype, pugi::encoding_utf8);
  LineCounter lines(source.text);
  if (parsed.status == pugi::status_out_of_memory) throw std::bad_alloc();
  if (!parsed)
    source.fail(lines.line_at(parsed.offset), "malformed XML: {}",
                lower_case(parsed.description()));
  int roots = 0;
  for (const pugi::xml_node part : document.children()) {
    const int line = lines.line_at(part.offset_debug());
    if (std::string_view(part.value()).find("<!ENTITY") != std::string_view::npos) {
      source.fail(line, "XML entities are not expanded: run xmllint --noent --dropdtd on the file");
    }
    if (part.type() == pugi::node_element && ++roots > 1)
      source.fail(line, "a second XML document starts here");
  }
  GraphmlReader(source, builder).read(document.document_element());
}

}  // namespace edgetune::detail
