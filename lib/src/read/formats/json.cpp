// Node-link JSON, as networkx, D3 and NetJSON write it, and the Hypergraph Interchange Format.
#include <algorithm>
#include <unordered_map>
#include <unordered_set>

#include "read/formats/formats.hpp"
#include "read/formats/link_status.hpp"
#include "read/formats/node_names.hpp"
#include "text/json_records.hpp"
#include "text/strings.hpp"

namespace edgetune::detail {
namespace {

using Kind = JsonField::Kind;

const std::string& identifier(const Source& source, const JsonRecord& record,
                              std::string_view key) {
  const JsonField* field = record.find(key);
  if (field == nullptr || field->kind == Kind::null || field->kind == Kind::object) {
    source.fail(record.line, "an element of '{}' has no '{}' that is a name or a number",
                record.section, key);
  }
  return field->text;
}

GivenWeight weight_of(const JsonRecord& record) {
  for (const char* key : {"weight", "attrs.weight", "attributes.weight", "properties.weight"}) {
    if (const JsonField* field = record.find(key)) {
      return {parse_number(field->text).value_or(not_a_number), record.line};
    }
  }
  return {not_a_number, record.line};
}

bool has_array(const std::map<std::string, JsonField>& top, const std::string& key) {
  return top.contains(key) && top.at(key).kind == Kind::array;
}

bool is_in_service(const JsonRecord& record, NetworkBuilder& builder) {
  return std::ranges::all_of(record.fields, [&](const auto& field) {
    const std::string_view key = field.first;
    if (key == "source" || key == "target" || key == "node" || key == "edge" || key == "weight")
      return true;
    return attribute_admits(key.substr(key.find('.') + 1), field.second.text, record.line, builder);
  });
}

void account_for_array(const JsonRecord& record, NetworkBuilder& builder) {
  builder.account(Fate::left_out, record.line,
                  fmt::format("elements of '{}'", excerpt(record.section)));
}

void refuse_grid_models(const Source& source, const std::map<std::string, JsonField>& top) {
  if (top.contains("_class") && top.at("_class").text == "pandapowerNet") {
    refuse_foreign(
        source, "a pandapower network",
        "This writes its links in service: nx.write_edgelist(pandapower.topology.create_nxgraph("
        "pandapower.from_json(FILE)), 'network.txt', data=False)");
  }
  if (top.contains("bus") && top.contains("branch")) {
    refuse_foreign(source, "PowerModels JSON",
                   R"(PowerModels converts it: export_matpower("case.m", parse_file(FILE)))");
  }
}

bool is_link(const JsonRecord& record) {
  return record.section == "links" || record.section == "edges";
}

/// Where the first node has no `id`: the field by which the links name the nodes. Those without it
/// go by their places in the list, as D3's do.
std::string_view key_of_nodes(const Source& source) {
  std::vector<JsonRecord> nodes;
  std::unordered_set<std::string> ends;
  scan_json(source, [&](const JsonRecord& record) {
    if (record.section == "nodes") nodes.push_back(record);
    if (!is_link(record)) return;
    for (const char* end : {"source", "target"}) ends.insert(identifier(source, record, end));
  });
  const bool could_be_places = std::ranges::all_of(ends, [&](const std::string& end) {
    return parse_integer(end).value_or(count(nodes)) < count(nodes);
  });
  const auto matches = [&](std::string_view key) {
    return std::ranges::count_if(nodes, [&](const JsonRecord& node) {
      return node.find(key) != nullptr && ends.contains(node.find(key)->text);
    });
  };
  std::string_view best;
  auto most = could_be_places ? std::ssize(ends) - 1 : 0;
  for (const char* key : {"id", "node_id", "nodeId", "nodeinfo.node_id", "key", "name"}) {
    if (could_be_places && key == std::string_view("name")) continue;
    if (const auto found = matches(key); found > most) std::tie(best, most) = std::pair(key, found);
  }
  if (best.empty() && !could_be_places) {
    source.fail(nodes[0].line,
                "the nodes have no 'id', and the links name them neither by a 'node_id', 'key' or "
                "'name', nor by their places from 0");
  }
  return best.empty() ? "id" : best;
}

/// HIF tells 1 from "1". Text that reads as a number is kept in its quotes.
std::string typed_identifier(const Source& source, const JsonRecord& record, std::string_view key) {
  const std::string& id = identifier(source, record, key);
  return record.find(key)->kind == Kind::text && parse_integer(id) ? '"' + id + '"' : id;
}

}  // namespace

void read_node_link(const Source& source, NetworkBuilder& builder) {
  NodeNames names(source);
  int position = 0;
  std::string_view id_key = "id";
  bool ids_are_words = true;
  bool ends_are_numbers = true;
  double last_end = 0;
  std::vector<int> ends;
  const auto top = scan_json(source, [&](const JsonRecord& record) {
    if (record.section == "nodes") {
      if (position == 0 && record.find("id") == nullptr && record.find("") == nullptr)
        id_key = key_of_nodes(source);
      const std::string_view key = record.find("") != nullptr ? "" : id_key;
      const std::string id =
          record.find(key) != nullptr ? identifier(source, record, key) : std::to_string(position);
      names.declare(id, record.line);
      ids_are_words = ids_are_words && !parse_number(id);
      ++position;
    } else if (is_link(record)) {
      const int from = names.mention(identifier(source, record, "source"), record.line);
      const int to = names.mention(identifier(source, record, "target"), record.line);
      ends.insert(ends.end(), {from, to});
      for (const JsonField* end : {record.find("source"), record.find("target")}) {
        ends_are_numbers = ends_are_numbers && end->kind == Kind::number;
        if (ends_are_numbers) last_end = std::max(last_end, parse_number(end->text).value_or(0));
      }
      if (is_in_service(record, builder)) builder.add_arc(from, to, weight_of(record));
    } else {
      account_for_array(record, builder);
    }
  });
  refuse_grid_models(source, top);
  if (top.contains("format") && top.at("format").text == "edgetune-design") {
    refuse("{} is a design file, not a network: pass it as `weights`", source.name);
  }
  if (has_array(top, "links") == has_array(top, "edges")) {
    source.fail(1, "node-link JSON needs one array named 'links' or 'edges' at its top level");
  }
  if (top.contains("directed") && top.at("directed").text == "false") builder.forget_directions();
  if (position == 0) return std::move(names).finish_listed(builder);
  if (!ids_are_words || !ends_are_numbers || names.size() == position) {
    // A node may be missing from the list, unless the links seem to go by something else than ids.
    const bool could_be_places = ends_are_numbers && last_end < position;
    const bool go_by_ids =
        std::ranges::any_of(ends, [&](int end) { return names.is_declared(end); });
    names.account_for_undeclared(builder);
    return std::move(names).finish_declared(builder, go_by_ids && !could_be_places);
  }
  builder.note("the links give their nodes by position, counted from 0");
  std::move(names).finish_by_position(builder);
}

void read_hif(const Source& source, NetworkBuilder& builder) {
  struct Hyperedge {
    std::vector<NetworkBuilder::Member> members{};
    GivenWeight weight{not_a_number, 0};
    bool is_in_service = true;
  };
  NodeNames names(source);
  std::vector<Hyperedge> hyperedges;
  std::unordered_map<std::string, int> index;
  const auto hyperedge_of = [&](const JsonRecord& record) -> Hyperedge& {
    const auto [entry, is_new] =
        index.try_emplace(typed_identifier(source, record, "edge"), count(index));
    return is_new ? hyperedges.emplace_back() : hyperedges[entry->second];
  };
  std::map<int, std::string> quoted;
  const auto node_of = [&](const JsonRecord& record) {
    const std::string id = typed_identifier(source, record, "node");
    const int node = record.section == "nodes" ? names.declare(id, record.line, true)
                                               : names.mention(id, record.line);
    if (id != record.find("node")->text) quoted.try_emplace(node, record.find("node")->text);
    return node;
  };
  const auto top = scan_json(source, [&](const JsonRecord& record) {
    if (record.section == "nodes") {
      node_of(record);
    } else if (record.section == "edges") {
      hyperedge_of(record).weight = weight_of(record);
      hyperedge_of(record).is_in_service = is_in_service(record, builder);
    } else if (record.section == "incidences") {
      const int node = node_of(record);
      if (is_in_service(record, builder))
        hyperedge_of(record).members.push_back({node, weight_of(record)});
    } else {
      account_for_array(record, builder);
    }
  });
  if (!has_array(top, "incidences")) source.fail(1, "HIF needs an array named 'incidences'");
  std::erase_if(quoted, [&](const auto& entry) {
    if (!names.has(entry.second)) return false;
    builder.account(Fate::doubted, 0,
                    "nodes that differ from a number only by their quotes, and keep them");
    return true;
  });
  for (const auto& [node, name] : quoted) names.rename(node, name);
  builder.expect_groups();
  for (const auto& [members, common, is_used] : hyperedges) {
    if (!is_used) continue;
    for (const auto& [node, own] : members) {
      builder.add_member(node, std::isnan(own.value) && !std::isnan(common.value) ? common : own);
    }
    builder.end_group();
  }
  std::move(names).finish_declared(builder, true);
}

}  // namespace edgetune::detail
