#include <nlohmann/json.hpp>

#include "read/node_lookup.hpp"
#include "store/weight_files.hpp"
#include "text/escape.hpp"
#include "text/json_records.hpp"
#include "text/strings.hpp"

namespace edgetune::detail {
namespace {

using Json = nlohmann::json;

constexpr int newest_version = 3;

std::string number_or_list(const Vector& values) {
  return values.size() == 1 ? fmt::format("{}", values[0])
                            : fmt::format("[{}]", fmt::join(values, ", "));
}

std::string text_of(const Json& name) {
  return name.is_string() ? name.get<std::string>() : name.dump();
}

std::string names_json(const SharedVariables& shared) {
  std::vector<std::string> names;
  for (const std::string& name : shared.variables) names.push_back(quote_json(name));
  return fmt::format("[{}]", fmt::join(names, ", "));
}

std::string metric_json(const SharedVariables& shared) {
  const std::size_t size = shared.variables.size();
  if (shared.metric.empty()) return "null";
  if (shared.metric.size() == size) return fmt::format("[{}]", fmt::join(shared.metric, ", "));
  std::vector<std::string> rows;
  for (std::size_t row = 0; row < size; ++row) {
    rows.push_back(fmt::format(
        "\n   [{}]", fmt::join(std::span(shared.metric).subspan(row * size, size), ", ")));
  }
  return fmt::format("[{}]", fmt::join(rows, ","));
}

std::string shared_json(const SharedVariables& shared) {
  return "\"variables\": " + names_json(shared) +
         (shared.metric.empty() ? "" : ", \"metric\": " + metric_json(shared));
}

std::string members_json(std::span<const SharedVariables> members) {
  std::vector<std::string> names;
  std::vector<std::string> metrics;
  for (const SharedVariables& member : members) {
    names.push_back(names_json(member));
    metrics.push_back(metric_json(member));
  }
  return fmt::format(",\n   \"member_variables\": [{}],\n   \"member_metrics\": [{}]",
                     fmt::join(names, ", "), fmt::join(metrics, ", "));
}

/// The oldest that holds it, so that older readers open all that they can.
int version_for(const Weighting& weighting) {
  return !weighting.by_member.empty() ? 3 : !weighting.shared.empty() ? 2 : 1;
}

bool has_variables_by_group(const Weighting& weighting) {
  return weighting.shared.size() > 1 || !weighting.by_member.empty();
}

/// What stands between theta and the nodes: the curvature, or what all groups share.
std::string common_json(const Weighting& weighting) {
  if (weighting.shared.empty()) {
    const Curvature curvature = weighting.curvature.value_or(Curvature());
    return fmt::format(" \"curvature\": [{}, {}],\n", number_or_list(curvature.alphas()),
                       number_or_list(curvature.betas()));
  }
  if (has_variables_by_group(weighting)) return "";
  return fmt::format(" {},\n", shared_json(weighting.shared[0]));
}

class DesignReader {
 public:
  explicit DesignReader(const Source& source) : source_(source) {
    top_ = scan_json(source, [&](const JsonRecord& record) {
      if (record.section == "groups") group_lines_.push_back(record.line);
    });
    require_format(source, top_, "design", newest_version);
    root_ = parse_json(source);
  }

  NetworkData own_nodes() const {
    NetworkData nodes;
    nodes.origin = source_.name;
    for (const Json& name : array(root_, "nodes", line_of("nodes")))
      nodes.names.push_back(text_of(name));
    nodes.node_count = count(nodes.names);
    return nodes;
  }

  Weighting read(const NetworkData& network) {
    read_nodes(network);
    Weighting weighting{.groups = {.node_count = network.node_count}};
    for (const Json& group : array(root_, "groups", line_of("groups")))
      read_group(group, weighting);
    const auto version = parse_number(top_.at("version").text);
    if (version > 1) read_shared(weighting);
    if (version > 2) read_members(weighting);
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
  void read_nodes(const NetworkData& network) {
    const int line = line_of("nodes");
    const Json& names = array(root_, "nodes", line);
    if (count(names) != network.node_count) {
      source_.fail(line, "the design does not fit: it has {} nodes, not the {} taken from {}{}",
                   names.size(), network.node_count, network.origin,
                   network.dropped_names.empty() || count(names) < network.node_count
                       ? ""
                       : "; leave out `largest_component`");
    }
    NodeLookup lookup(network, source_);
    std::vector<bool> listed(names.size());
    for (const Json& name : names) {
      const int node = lookup.require(text_of(name), line);
      if (listed[node]) source_.fail(line, "node '{}' is listed twice", network.name_of(node));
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
    if (const Json* from = owner("metric")) read_metric(array(*from, "metric", line), line, shared);
    return shared;
  }

  /// A member without variables or a metric of its own has its group's.
  void read_members(Weighting& weighting) const {
    const Json& groups = root_["groups"];
    if (std::none_of(groups.begin(), groups.end(), [](const Json& group) {
          return group.contains("member_variables") || group.contains("member_metrics");
        }))
      return;
    if (weighting.shared.empty()) weighting.shared.emplace_back();
    for (int j = 0; j < count(groups); ++j) {
      const SharedVariables& common = weighting.shared[j % weighting.shared.size()];
      for (int m = 0; m < count(weighting.groups[j]); ++m) {
        SharedVariables& own = weighting.by_member.emplace_back();
        const Json* names = member_entry(j, "member_variables", m);
        if (names == nullptr) own.variables = common.variables;
        for (const Json& name : names != nullptr ? *names : Json::array())
          own.variables.push_back(text_of(name));
        const Json* rows = member_entry(j, "member_metrics", m);
        if (rows != nullptr) read_metric(*rows, group_lines_[j], own);
        if (rows == nullptr) own.metric = common.metric;
      }
    }
    for (SharedVariables& group : weighting.shared) group.metric.clear();
  }

  /// Null where the group gives none.
  const Json* member_entry(int j, const char* key, int member) const {
    const Json& group = root_["groups"][j];
    if (!group.contains(key) || group[key].is_null()) return nullptr;
    const Json& entries = array(group, key, group_lines_[j]);
    if (entries.size() != group["members"].size()) {
      source_.fail(group_lines_[j], "'{}' has {} entries for {} members", key, entries.size(),
                   group["members"].size());
    }
    if (entries[member].is_null()) return nullptr;
    if (!entries[member].is_array() || entries[member].empty())
      source_.fail(group_lines_[j], "each entry of '{}' must be a list that is not empty", key);
    return &entries[member];
  }

  void read_metric(const Json& rows, int line, SharedVariables& shared) const {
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
                                 version_for(weighting), *weighting.gamma, *weighting.theta,
                                 common_json(weighting));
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
    if (has_variables_by_group(weighting))
      text += ", " + shared_json(weighting.shared[j % weighting.shared.size()]);
    if (!weighting.by_member.empty())
      text += members_json(slice(weighting.by_member, groups.offsets, j));
    text += '}';
  }
  return std::move(text) + "]}\n";
}

Weighting parse_design_json(const Source& source, const NetworkData& network) {
  return DesignReader(source).read(network);
}

LoneDesign parse_lone_design(const Source& source) {
  if (!trim(source.text).starts_with('{')) {
    refuse(
        "{}: this needs a .json design file. From a table of weights, `design` with `weights` "
        "writes one",
        source.name);
  }
  DesignReader reader(source);
  LoneDesign design{reader.own_nodes(), {}};
  design.weighting = reader.read(design.nodes);
  return design;
}

}  // namespace edgetune::detail
