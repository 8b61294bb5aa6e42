// Edge lists, CSV and TSV: a link a row, with or without a header.
#include <algorithm>

#include "read/formats/formats.hpp"
#include "read/formats/link_columns.hpp"
#include "read/formats/link_header.hpp"
#include "read/formats/link_status.hpp"
#include "read/formats/node_names.hpp"
#include "read/formats/table_account.hpp"
#include "text/strings.hpp"

namespace edgetune::detail {
namespace {

/// Calls visit(key, value) for the plain entries of a dictionary that networkx wrote.
void for_each_attribute(std::string_view text,
                        FunctionRef<void(std::string_view, std::string_view)> visit) {
  for (std::size_t open = 0; (open = text.find_first_of("'\"")) != std::string_view::npos;) {
    const std::size_t close = text.find(text[open], open + 1);
    if (close == std::string_view::npos) return;
    const std::string_view key = text.substr(open + 1, close - open - 1);
    text.remove_prefix(close + 1);
    if (!text.starts_with(':')) continue;
    std::string_view value = trim(text.substr(1, text.find_first_of(",})") - 1));
    if (value.starts_with("np."))
      value.remove_prefix(value.ends_with('_') ? 3 : value.find('(') + 1);
    if (value.size() > 1 && (value[0] == '\'' || value[0] == '"'))
      value = value.substr(1, value.size() - 2);
    visit(key, value);
  }
}

/// A word in the third column shows that the table is not what it seemed.
bool is_word(std::string_view cell) {
  if (cell.empty()) return false;
  const std::string key = heading_key(cell);
  return !key.empty() && key[0] != '{' && !is_digit(key[0]) && key != "nan" && key != "na";
}

void require_shape(const Table& table, const Row& row, const Row& first, bool is_plain_list) {
  table.require_within_header(row);
  // Cells that blanks separate cannot be empty, so there a short row has shifted its columns.
  const bool is_spaced = table.separator() == RowReader::blanks;
  const Row& model = table.has_header() ? table.header() : first;
  const bool same_shape = row.cells.size() == model.cells.size() || row.width() == model.width();
  if (!same_shape && (is_spaced || !table.has_header())) {
    table.source().fail(row.line, "the row has {} cell{}, but line {} has {}{}", row.width(),
                        row.width() == 1 ? "" : "s", model.line, model.width(),
                        groups_advice(table.source()));
  }
  if (is_plain_list && row.width() > 3) {
    table.source().fail(row.line, "the row has {} cells: {}", row.width(), columns_advice);
  }
}

/// A heading such as bus2 beside bus0 and bus1, or mv_bus beside hv_bus.
bool names_another_end(std::string_view heading, std::string_view known_end) {
  const auto stem_of = [](const std::string& key) {
    return key.substr(0, key.find_last_not_of("0123456789") + 1);
  };
  const std::string key = heading_key(heading);
  const std::string end = heading_key(known_end);
  if (key == "mvbus") return end.ends_with("vbus");
  const std::string stem = stem_of(key);
  const bool is_end_word = stem == "bus" || stem == "node" || stem == "port" ||
                           stem == "terminal" || stem == "end" || stem == "target" || stem == "to";
  return is_end_word && stem != key && stem == stem_of(end);
}

class EdgeTableReader {
 public:
  EdgeTableReader(Table& table, const std::vector<std::string>& chosen, NetworkBuilder& builder)
      : table_(table),
        source_(table.source()),
        builder_(builder),
        are_chosen_(!chosen.empty()),
        names_(source_) {
    while (starts_with_count()) table.next(counts_.emplace_back());
    columns_ = link_columns(table, chosen, builder);
    if (table.preview().empty()) source_.fail(table.header().line, "no links follow the header");
    first_ = table.preview().front();
    third_is_weight_ = !are_chosen_ && !table.has_header() && columns_.weight == 2;
    find_further_columns();
    weight_is_named_ = chosen.size() == 3 ||
                       (columns_.weight >= 0 && columns_.weight == weight_column(table.header()));
  }

  void read() && {
    int rows = 0;
    for (Row row; table_.next(row); ++rows) read_row(row);
    add_batch();
    if (!table_.has_header() && rows > 2 && first_nodes_mentions_ == 1 &&
        !table_.number(first_[columns_.source])) {
      builder_.note(fmt::format(
          "line {} was read as a link; if it is a header, name its columns with `columns`",
          first_.line));
    }
    check_counts(rows);
    account();
    std::move(names_).finish_listed(builder_);
  }

 private:
  struct NamedLink {
    std::string_view from;
    std::string_view to;
    GivenWeight weight;
    bool is_link;  ///< Otherwise its ends are only nodes.
  };

  /// Links wait in batches of this many, while their names' slots come in from memory.
  static constexpr std::size_t batch_size = 64;

  /// Some files open with their number of nodes, and then that of links, each on a line of its own.
  bool starts_with_count() const {
    const auto& preview = table_.preview();
    return counts_.size() < 2 && preview.size() > 2 && preview[0].width() == 1 &&
           parse_integer(preview[0][0]) && preview.back().width() > 1;
  }

  void check_counts(int rows) {
    for (const Row& row : counts_) {
      if (const auto size = parse_integer(row[0]); size != names_.size() && size != rows) {
        source_.fail(row.line, "{} may be the network's size, but the count is {} and {}", *size,
                     counted(names_.size(), "node"), counted(rows, "link"));
      }
      builder_.account(Fate::left_out, row.line, "counts of the nodes or the links");
    }
  }

  void find_further_columns() {
    const Row& header = table_.header();
    const bool joins_buses = heading_key(header[columns_.source]).find("bus") != std::string::npos;
    for (int column = 0; column < header.width(); ++column) {
      if (column == columns_.source || column == columns_.target) continue;
      if (names_another_end(header[column], header[columns_.target])) {
        further_ends_.push_back(column);
        if (column == columns_.weight) columns_.weight = -1;
      } else if (auto status = StatusField::named(header[column], joins_buses);
                 status && column != columns_.weight) {
        statuses_.emplace_back(column, std::move(*status));
      }
    }
  }

  void read_row(const Row& row) {
    require_shape(table_, row, first_, third_is_weight_ && first_.width() <= 3);
    NamedLink link{
        trim(row[columns_.source]), trim(row[columns_.target]), {not_a_number, row.line}, true};
    if (columns_.connector >= 0 && link.to.ends_with(';')) link.to.remove_suffix(1);  // As in DOT.
    if (link.from.empty() || link.to.empty()) source_.fail(row.line, "a link needs two nodes");
    if (columns_.connector >= 0
            ? !is_connector(row[columns_.connector])
            : !are_chosen_ && !table_.has_header() && row.width() > 2 && is_connector(link.to)) {
      source_.fail(
          row.line,
          "only some rows have a mark such as -- between their ends: write them all alike");
    }
    if (row[columns_.tag] != first_[columns_.tag]) {
      source_.fail(row.line,
                   "the rows above start with the tag '{}', and this one does not; if that is a "
                   "node, use `columns=1,2`",
                   first_[0]);
    }
    if (!table_.has_header() && row.line != first_.line &&
        are_headings_of_ends(link.from, link.to)) {
      builder_.account(Fate::doubted, row.line,
                       "rows that look like a header, and were read as links");
    }
    for (const auto& [column, status] : statuses_)
      link.is_link = link.is_link && status.admits(row[column], row.line, builder_);
    check_further_ends(row);
    read_weight(row, link);
    names_.prefetch(link.from);
    names_.prefetch(link.to);
    batch_.push_back(link);
    if (batch_.size() == batch_size) add_batch();
  }

  void check_further_ends(const Row& row) {
    for (const int column : further_ends_) {
      if (row[column].empty() || lower_case(row[column]) == "nan") continue;
      const std::string label = column_label(table_, column);
      if (!are_chosen_)
        source_.fail(row.line,
                     "'{}' gives this link a third end: write a row for each two ends that talk",
                     label);
      builder_.account(Fate::left_out, row.line, fmt::format("third ends in '{}'", label));
    }
  }

  /// A weight of zero is no link, as in a matrix. But a third column without that name may be a
  /// length or a time.
  void read_weight(const Row& row, NamedLink& link) {
    const std::string_view cell = row[columns_.weight];
    double& weight = link.weight.value;
    const bool is_dictionary = cell.starts_with('{');
    if (is_dictionary) {
      for_each_attribute(cell, [&](std::string_view key, std::string_view value) {
        if (key == "weight" && std::isnan(weight))
          weight = table_.number(value).value_or(not_a_number);
        link.is_link = link.is_link && attribute_admits(key, value, row.line, builder_);
      });
    } else if (!cell.empty()) {
      weight = table_.number(cell).value_or(not_a_number);
    }
    if (third_is_weight_ && std::isnan(weight) && is_word(cell)) {
      source_.fail(row.line,
                   "the third cell, '{}', is not a weight: give the table a header, or {}{}",
                   excerpt(cell), columns_advice, groups_advice(source_));
    }
    if (link.is_link && weight == 0 && weight_is_named_) {
      link.is_link = false;
      builder_.account(Fate::left_out, row.line, "links with a weight of zero");
    }
  }

  void add_batch() {
    for (const auto& [from, to, weight, is_link] : batch_) {
      const int source = names_.mention(from, weight.line);
      const int target = names_.mention(to, weight.line);
      if (is_link) builder_.add_arc(source, target, weight);
      first_nodes_mentions_ += static_cast<int>(std::min(source, target) < 2);
    }
    batch_.clear();
  }

  void account() {
    std::vector<std::pair<int, std::string_view>> roles{{columns_.source, "source"},
                                                        {columns_.target, "target"},
                                                        {columns_.weight, "weight"},
                                                        {columns_.tag, "tag"},
                                                        {columns_.connector, "connector"}};
    for (const auto& [column, status] : statuses_) roles.emplace_back(column, "status");
    const int width = std::max(first_.width(), table_.header().width());
    account_for_columns(table_, width, roles, are_chosen_, builder_);
    account_for_lines(table_, width, builder_);
  }

  Table& table_;
  const Source& source_;
  NetworkBuilder& builder_;
  bool are_chosen_;
  NodeNames names_;
  std::vector<Row> counts_;
  LinkColumns columns_;
  std::vector<std::pair<int, StatusField>> statuses_;
  std::vector<int> further_ends_;
  Row first_;
  bool third_is_weight_ = false;
  bool weight_is_named_ = false;
  std::vector<NamedLink> batch_;
  int first_nodes_mentions_ = 0;
};

}  // namespace

void read_edge_table(Table& table, const std::vector<std::string>& chosen,
                     NetworkBuilder& builder) {
  EdgeTableReader(table, chosen, builder).read();
}

}  // namespace edgetune::detail
