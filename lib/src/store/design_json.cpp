#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "read/node_lookup.hpp"
#include "store/weight_files.hpp"
#include "text/escape.hpp"
#include "text/json_records.hpp"
#include "text/strings.hpp"

namespace edgetune::detail {
namespace {

using Json = nlohmann::json;

constexpr int newest_version = 2;

std::string number_or_list(const Vector& values) {
  return values.size() == 1 ? fmt::format("{}", values[0])
                            : fmt::format("[{}]", fmt::join(values, ", "));
}

std::string text_of(const Json& name) {
  return name.is_string() ? name.get<std::string>() : name.dump();
}

std::string variables_json(const SharedVariables& shared) {
  std::vector<std::string> names;
  for (const std::string& name : shared.variables) names.push_back(quote_json(name));
  return fmt::format("\"variables\": [{}]", fmt::join(names, ", "));
}

/// With a comma before it, unless it is the identity.
std::string metric_json(const SharedVariables& shared) {
  const std::size_t size = shared.variables.size();
  if (shared.metric.empty()) return "";
  if (shared.metric.size() == size)
    return fmt::format(", \"metric\": [{}]", fmt::join(shared.metric, ", "));
  std::vector<std::string> rows;
  for (std::size_t row = 0; row < size; ++row) {
    rows.push_back(fmt::format(
        "\n   [{}]", fmt::join(std::span(shared.metric).subspan(row * size, size), ", ")));
  }
  return fmt::format(", \"metric\": [{}]", fmt::join(rows, ","));
}

/// What stands between theta and the nodes: the curvature, or what all groups share.
std::string common_json(const Weighting& weighting) {
  if (weighting.shared.empty()) {
    const Curvature curvature = weighting.curvature.value_or(Curvature());
    return fmt::format(" \"curvature\": [{}, {}],\n", number_or_list(curvature.alphas()),
                       number_or_list(curvature.betas()));
  }
  if (weighting.shared.size() > 1) return "";
  return fmt::format(" {}{},\n", variables_json(weighting.shared[0]),
                     metric_json(weighting.shared[0]));
}

class DesignReader {
 public:
  DesignReader(const Source& source, const NetworkData& network)
      : source_(source), network_(network) {
    top_ = scan_json(source, [&](const JsonRecord& record) {
      if (record.section == "groups") group_lines_.push_back(record.line);
    });
    require_format(source, top_, "design", newest_version);
    root_ = parse_json(source);
  }

  Weighting read() {
    read_nodes();
    Weighting weighting{.groups = {.node_count = network_.node_count}};
    for (const Json& group : array(root_, "groups", line_of("groups")))
      read_group(group, weighting);
    if (parse_number(top_.at("version").text) > 1) read_shared(weighting);
    if (has("gamma")) weighting.gamma = positive(root_["gamma"], "gamma", line_of("gamma"));
    if (has("theta")) weighting.theta = positive(root_["theta"], "theta", line_of("theta"));
    if (weighting.theta >= 1)
      source_.fail(line_of("theta"), "theta must lie in (0, 1), not {}", *weighting.theta);
    if (has("curvature")) weighting.curvature = read_curvature();
    return weighting;
  }

 private:
  bool has(const char* key) const { return root_.contains(key) && !root_[key].is_null(); }
  int line_of(const char* key) const { return top_.contains(key) ? top_.at(key).line : 1; }

  const Json& array(const Json& owner, const char* key, int line) const {
    if (!owner.is_object() || !owner.contains(key) || !owner[key].is_array()) {
      source_.fail(line, "'{}' must be a list", key);
    }
    return owner[key];
  }

  double positive(const Json& value, std::string_view what, int line) const {
    if (!value.is_number() || !is_positive(value.get<double>())) {
      source_.fail(line, "{} must be positive and finite, not {}", what, excerpt(value.dump()));
    }
    return value.get<double>();
  }

  int node_at(const Json& index, int line) const {
    if (!index.is_number_unsigned() || index.get<std::uint64_t>() >= node_of_.size()) {
      source_.fail(line, "{} is not an index into the {} nodes", excerpt(index.dump()),
                   node_of_.size());
    }
    return node_of_[index.get<std::size_t>()];
  }

  /// The file may list the nodes in another order than the network does.
  void read_nodes() {
    const int line = line_of("nodes");
    const Json& names = array(root_, "nodes", line);
    if (count(names) != network_.node_count) {
      source_.fail(line, "the design does not fit: it has {} nodes, not the {} taken from {}{}",
                   names.size(), network_.node_count, network_.origin,
                   network_.dropped_names.empty() || count(names) < network_.node_count
                       ? ""
                       : "; leave out `largest_component`");
    }
    NodeLookup lookup(network_, source_);
    std::vector<bool> listed(names.size());
    for (const Json& name : names) {
      const int node = lookup.require(text_of(name), line);
      if (listed[node]) source_.fail(line, "node '{}' is listed twice", network_.name_of(node));
      listed[node] = true;
      node_of_.push_back(node);
    }
  }

  void read_group(const Json& group, Weighting& weighting) const {
    const int line = group_lines_[weighting.groups.size()];
    const Json& members = array(group, "members", line);
    const Json& weights = array(group, "weights", line);
    if (members.size() != weights.size()) {
      source_.fail(line, "the group has {} members, but {} weights", members.size(),
                   weights.size());
    }
    std::vector<int> nodes;
    for (const Json& member : members) nodes.push_back(node_at(member, line));
    for (const Json& weight : weights)
      weighting.weights.push_back(positive(weight, "a weight", line));
    const bool has_center = group.contains("center") && !group["center"].is_null();
    weighting.groups.add(nodes, has_center ? node_at(group["center"], line) : Groups::no_center);
  }

  /// A group's own variables and metric, and otherwise those at the top level.
  void read_shared(Weighting& weighting) const {
    const auto has_own = [](const Json& group) {
      return group.contains("variables") || group.contains("metric");
    };
    const Json& groups = root_["groups"];
    if (std::none_of(groups.begin(), groups.end(), has_own)) {
      if (has_own(root_)) weighting.shared = {shared_of(root_, line_of("metric"))};
      return;
    }
    for (int j = 0; j < count(groups); ++j)
      weighting.shared.push_back(shared_of(groups[j], group_lines_[j]));
  }

  SharedVariables shared_of(const Json& group, int line) const {
    const auto owner = [&](const char* key) {
      return group.contains(key) && !group[key].is_null() ? &group : has(key) ? &root_ : nullptr;
    };
    SharedVariables shared;
    if (const Json* from = owner("variables")) {
      for (const Json& name : array(*from, "variables", line))
        shared.variables.push_back(text_of(name));
    }
    if (owner("metric") == nullptr) return shared;
    const Json& rows = array(*owner("metric"), "metric", line);
    if (!shared.variables.empty() && rows.size() != shared.variables.size()) {
      source_.fail(line, "'metric' has {} entries for {} variables", rows.size(),
                   shared.variables.size());
    }
    for (const Json& row : rows) {
      if (!rows[0].is_array()) {
        shared.metric.push_back(positive(row, "an entry of a diagonal metric", line));
        continue;
      }
      const auto is_number = [](const Json& value) { return value.is_number(); };
      if (!row.is_array() || row.size() != rows.size() ||
          !std::all_of(row.begin(), row.end(), is_number)) {
        source_.fail(line, "each row of 'metric' must be a list of {} finite numbers", rows.size());
      }
      for (const Json& value : row) shared.metric.push_back(value.get<double>());
    }
    return shared;
  }

  Curvature read_curvature() const {
    const int line = line_of("curvature");
    const Json& ends = array(root_, "curvature", line);
    if (ends.size() != 2) source_.fail(line, "'curvature' must be [alpha, beta]");
    const auto read_end = [&](const Json& end) {
      if (!end.is_array()) return Vector{positive(end, "curvature", line)};
      if (end.size() != node_of_.size())
        source_.fail(line, "a list in 'curvature' needs one number a node");
      Vector values(end.size());
      for (int i = 0; i < count(values); ++i)
        values[node_of_[i]] = positive(end[i], "curvature", line);
      return values;
    };
    Vector alpha = read_end(ends[0]);
    Vector beta = read_end(ends[1]);
    try {
      return Curvature::per_node(std::move(alpha), std::move(beta));
    } catch (const InputError& error) {
      source_.fail(line, "{}", error.what());
    }
  }

  const Source& source_;
  const NetworkData& network_;
  std::map<std::string, JsonField> top_;
  std::vector<int> group_lines_;
  Json root_;
  std::vector<int> node_of_;
};

}  // namespace

std::string design_json(const NetworkData& network, const Weighting& weighting) {
  // It is written as text, a group a line: a document tree of a million groups takes gigabytes.
  const Groups& groups = weighting.groups;
  std::string text = fmt::format(R"({{"format": "edgetune-design", "version": {},
 "gamma": {}, "theta": {},
{} "nodes": [)",
                                 weighting.shared.empty() ? 1 : 2, *weighting.gamma,
                                 *weighting.theta, common_json(weighting));
  for (int node = 0; node < network.node_count; ++node) {
    text.append(node == 0 ? "" : ", ").append(quote_json(network.name_of(node)));
  }
  text += "],\n \"groups\": [";
  for (int j = 0; j < groups.size(); ++j) {
    const auto weights = std::span(weighting.weights).subspan(groups.offsets[j], groups[j].size());
    text += fmt::format(
        "{}\n  {{\"center\": {}, \"members\": [{}], \"weights\": [{}]", j == 0 ? "" : ",",
        groups.centers[j] == Groups::no_center ? "null" : std::to_string(groups.centers[j]),
        fmt::join(groups[j], ", "), fmt::join(weights, ", "));
    if (weighting.shared.size() > 1) {
      text += ", " + variables_json(weighting.shared[j]) + metric_json(weighting.shared[j]);
    }
    text += '}';
  }
  return std::move(text) + "]}\n";
}

Weighting parse_design_json(const Source& source, const NetworkData& network) {
  return DesignReader(source, network).read();
}

}  // namespace edgetune::detail
