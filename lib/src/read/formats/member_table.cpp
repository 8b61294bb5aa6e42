#include "read/formats/member_table.hpp"

#include <unordered_map>

#include "read/formats/formats.hpp"
#include "read/formats/link_header.hpp"
#include "read/formats/node_names.hpp"
#include "read/formats/table_account.hpp"
#include "text/escape.hpp"
#include "text/strings.hpp"

namespace edgetune::detail {
namespace {

constexpr auto names_members = [](const Row& header) {
  const MemberColumns at(header);
  return at.group >= 0 && at.node >= 0;
};

}  // namespace

MemberColumns::MemberColumns(const Row& header)
    : group(find_column(header, {"group"})),
      node(find_column(header, {"node"})),
      weight(find_column(header, {"weight"})),
      is_scaling(weight < 0) {
  if (is_scaling) weight = find_column(header, {"s"});
}

std::string MemberColumns::group_at(const Table& table, const Row& row) const {
  const std::string_view cell = trim(row[group]);
  if (cell.empty()) table.source().fail(row.line, "the group is missing");
  const auto number = parse_whole_number(cell);
  return number ? std::to_string(*number) : std::string(unguard_cell(cell));
}

double MemberColumns::weight_at(const Table& table, const Row& row) const {
  const std::string_view what = is_scaling ? "S" : "the weight";
  const double value = table.require_number(row, weight, what);
  if (value <= 0) table.source().fail(row.line, "{} must be positive, not {}", what, value);
  if (is_scaling && !is_positive(square(value)))
    table.source().fail(row.line, "the square of S = {} is out of range", value);
  return is_scaling ? square(value) : value;
}

/// A table of links may have such headings beside those of its ends.
bool looks_like_members(const Source& source) {
  const Table table(source, names_members);
  const Row& header = table.header();
  return table.has_header() && !known_ends(header) &&
         (MemberColumns(header).weight >= 0 || header.width() - first_named_column(header) == 2);
}

void read_member_table(const Source& source, NetworkBuilder& builder) {
  Table table(source, names_members);
  if (!table.has_header())
    source.fail(table.preview().front().line,
                "a table of members needs the columns group and node");
  const MemberColumns at(table.header());
  NodeNames names(source);
  std::unordered_map<std::string, int> index;
  std::vector<std::pair<std::string, std::vector<NetworkBuilder::Member>>> groups;
  for (Row row; table.next(row);) {
    table.require_within_header(row);
    const auto [entry, is_new] = index.try_emplace(at.group_at(table, row), count(groups));
    if (is_new) groups.emplace_back().first = entry->first;
    const std::string_view node = unguard_cell(trim(row[at.node]));
    if (node.empty()) source.fail(row.line, "the node is missing");
    const double weight = at.weight < 0 ? not_a_number : at.weight_at(table, row);
    groups[entry->second].second.push_back({names.mention(node, row.line), {weight, row.line}});
  }
  if (groups.empty()) source.fail(table.header().line, "no members follow the header");

  at.weight < 0 ? builder.expect_groups() : builder.expect_weighted_groups();
  for (auto& [name, members] : groups) {
    for (const auto& [node, weight] : members) builder.add_member(node, weight);
    builder.end_group(std::move(name));
  }
  const int width = table.header().width();
  account_for_columns(
      table, width,
      {{at.group, "group"}, {at.node, "node"}, {at.weight, at.is_scaling ? "S" : "weight"}},
      /*are_chosen=*/false, builder);
  account_for_lines(table, width, builder);
  std::move(names).finish_listed(builder);
}

}  // namespace edgetune::detail
