#include "read/loss_table.hpp"

#include <map>

#include "read/formats/link_header.hpp"
#include "read/node_lookup.hpp"
#include "text/escape.hpp"
#include "text/strings.hpp"
#include "text/written_numbers.hpp"

namespace edgetune::detail {
namespace {

struct LossColumns {
  int source = 0;
  int target = 1;
  int value = 2;
  bool is_delivery = false;
  bool is_in_percent = false;  ///< By its heading.
};

/// A heading may go on, as in "Loss rate (%)".
int column_about(const Row& header, std::initializer_list<std::string_view> words) {
  constexpr std::array<std::string_view, 6> endings{"",    "rate",   "ratio", "probability",
                                                    "pct", "percent"};
  for (int column = 0; column < header.width(); ++column) {
    std::string key = heading_key(header[column]);
    std::erase_if(key, [](char c) { return contains("()[]%", {&c, 1}); });
    for (const std::string_view word : words) {
      if (!key.starts_with(word)) continue;
      if (std::ranges::count(endings, key.substr(word.size())) > 0) return column;
    }
  }
  return -1;
}

std::optional<LossColumns> columns_of(const Row& header) {
  const int loss = column_about(header, {"loss", "packetloss"});
  const int value =
      loss >= 0 ? loss : column_about(header, {"delivery", "packetdelivery", "pdr", "prr"});
  // The order of the two ends does not matter, so in a table of three columns any headings will do.
  std::optional<LinkColumns> ends = known_ends(header);
  if (!ends && header.width() == 3) ends = {value == 0 ? 1 : 0, value == 2 ? 1 : 2};
  if (!ends || value < 0) return std::nullopt;
  const std::string key = heading_key(header[value]);
  return LossColumns{ends->source, ends->target, value, loss < 0,
                     contains(key, "%") || key.ends_with("percent") || key.ends_with("pct")};
}

/// Without a header the columns go by their places, so each row must have just those.
std::vector<Row> rows_of(Table& table) {
  std::vector<Row> rows;
  for (Row row; table.next(row); rows.push_back(row)) {
    table.require_within_header(row);
    if (!table.has_header() &&
        (row.width() != 3 || (rows.empty() && !looks_like_number(table, row[2])))) {
      table.source().fail(row.line,
                          "the header should be source,target,loss or source,target,delivery");
    }
  }
  if (rows.empty()) table.source().fail(table.header().line, "the table lists no link");
  return rows;
}

Vector losses_in(const Table& table, const std::vector<Row>& rows, const LossColumns& columns) {
  const std::string_view what = columns.is_delivery ? "delivery" : "loss";
  const NumberStyle style(table, rows, columns.value);
  Vector shares;
  for (const Row& row : rows) shares.push_back(style.require(row, what));
  const bool are_percentages =
      columns.is_in_percent || style.has_percentages || std::ranges::max(shares) > 1;
  for (int r = 0; r < count(rows); ++r) {
    const std::string_view cell = rows[r][columns.value];
    if (are_percentages && !contains(cell, "%")) shares[r] /= 100;
    if (shares[r] < 0 || shares[r] > 1) {
      table.source().fail(rows[r].line, "{} must lie between 0 and 100%, not {}", what,
                          excerpt(cell));
    }
    if (columns.is_delivery) shares[r] = 1 - shares[r];
  }
  return shares;
}

}  // namespace

std::vector<LinkLoss> parse_loss(const Source& source, const NetworkData& nodes,
                                 const KnownLinks& links) {
  Table table(source, [](const Row& row) { return columns_of(row).has_value(); });
  const LossColumns columns = columns_of(table.header()).value_or(LossColumns());
  const std::vector<Row> rows = rows_of(table);
  const Vector losses = losses_in(table, rows, columns);
  NodeLookup lookup(nodes, source);
  std::map<std::pair<int, int>, int> row_of;
  for (int r = 0; r < count(rows); ++r) {
    const Row& row = rows[r];
    const int a = lookup.find(unguard_cell(row[columns.source]), row.line);
    const int b = lookup.find(unguard_cell(row[columns.target]), row.line);
    if (a == NodeLookup::dropped || b == NodeLookup::dropped) continue;
    if (!links.has(a, b)) {
      source.fail(row.line, "{}; if it has failed, keep it there and use solve's `without`",
                  links.absence_of(a, b));
    }
    if (const auto [earlier, is_new] = row_of.try_emplace({a, b}, r); !is_new) {
      source.fail(row.line, "the link from '{}' to '{}' already has a row, at line {}",
                  nodes.name_of(a), nodes.name_of(b), rows[earlier->second].line);
    }
  }
  std::vector<LinkLoss> listed;
  for (const auto& [ends, r] : row_of) {
    const auto [a, b] = ends;
    const auto back = row_of.find({b, a});
    if (back != row_of.end() && back->second < r) continue;
    listed.push_back(
        {a, b, std::midpoint(losses[r], losses[back == row_of.end() ? r : back->second])});
    if (listed.back().loss < 1) continue;
    source.fail(rows[r].line,
                "the link between '{}' and '{}' loses everything, so it has failed: take out its "
                "row, and drop it from the network or name it in solve's `without`",
                nodes.name_of(a), nodes.name_of(b));
  }
  return listed;
}

}  // namespace edgetune::detail

namespace edgetune {

using namespace detail;

std::vector<LinkLoss> read_loss(const std::filesystem::path& path, const Network& network) {
  const NetworkData& data = NetworkData::of(network);
  return parse_loss(load_source(path), data, KnownLinks(data));
}

/// The network may have nodes that take no part.
std::vector<LinkLoss> read_loss(const std::filesystem::path& path,
                                const ConsensusProblem& problem) {
  const ProblemData& data = ProblemData::of(problem);
  if (!data.network) return parse_loss(load_source(path), data.nodes, KnownLinks(data));
  std::vector<int> in_problem(data.network->node_count(), -1);
  for (int node = 0; node < count(data.in_network); ++node)
    in_problem[data.in_network[node]] = node;
  std::vector<LinkLoss> listed;
  for (const auto [a, b, loss] : read_loss(path, *data.network)) {
    if (in_problem[a] >= 0 && in_problem[b] >= 0)
      listed.push_back({in_problem[a], in_problem[b], loss});
  }
  return listed;
}

}  // namespace edgetune
