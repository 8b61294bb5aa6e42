// One reader a format. Each lists what the file says; NetworkBuilder merges it.
#pragma once

#include <edgetune/network.hpp>

#include "network/builder.hpp"
#include "support/choices.hpp"
#include "text/source.hpp"
#include "text/table.hpp"

namespace edgetune::detail {

enum class Format {
  edgelist,
  csv,
  tsv,
  adjacency,
  groups,
  smat,
  mtx,
  metis,
  hmetis,
  graphml,
  gml,
  json,
  hif,
  matpower,
  points,
  g2o,
  dimacs,
  tgf,
  members,
  incidence
};

inline constexpr Choices<Format, 20> formats{
    "format", {"edgelist", "csv",    "tsv",     "adjacency", "groups",  "smat",     "mtx",
               "metis",    "hmetis", "graphml", "gml",       "json",    "hif",      "matpower",
               "points",   "g2o",    "dimacs",  "tgf",       "members", "incidence"}};

std::optional<Format> format_of_extension(std::string_view extension);

/// From the content where that is distinctive, else from the name. Refuses, by name, the formats
/// that we know and do not read, and a table that could be read in two ways.
Format detect_format(const Source& source, bool columns_are_chosen);

Network parse_network(const Source& source, const ReadOptions& options);

void read_edge_table(Table& table, const std::vector<std::string>& columns,
                     NetworkBuilder& builder);
void read_adjacency(const Source& source, NetworkBuilder& builder);
void read_group_lines(const Source& source, NetworkBuilder& builder);
void read_member_table(const Source& source, NetworkBuilder& builder);
void read_smat(const Source& source, NetworkBuilder& builder);
/// Gets each entry that a file stores, counted from 0. A pattern's values are NaN.
using EntrySink = FunctionRef<void(int row, int column, double value, int line)>;
struct MatrixShape {
  int size;
  bool is_triangle;  ///< The other triangle is implied.
};
MatrixShape scan_matrix_market(const Source& source, EntrySink take);
void read_matrix_market(const Source& source, NetworkBuilder& builder);
/// A Matrix Market file with a row for each node and a column for each group.
void read_incidence_matrix(const Source& source, NetworkBuilder& builder);
void read_metis(const Source& source, NetworkBuilder& builder);
void read_hmetis(const Source& source, NetworkBuilder& builder);
void read_graphml(const Source& source, NetworkBuilder& builder);
void read_gml(const Source& source, NetworkBuilder& builder);
void read_node_link(const Source& source, NetworkBuilder& builder);
void read_hif(const Source& source, NetworkBuilder& builder);
void read_matpower(const Source& source, NetworkBuilder& builder);
void read_points(const Source& source, const ReadOptions& options, NetworkBuilder& builder);
void read_g2o(const Source& source, NetworkBuilder& builder);
void read_dimacs(const Source& source, NetworkBuilder& builder);
void read_tgf(const Source& source, NetworkBuilder& builder);

/// Each of these says how to convert the file. `opening` is its start in lower case, past any
/// comments.
void refuse_foreign_formats(const Source& source, std::string_view opening);
[[noreturn]] void refuse_foreign(const Source& source, std::string_view format,
                                 std::string_view advice);

/// The end of a message, or nothing where the lines would make no sense as groups.
std::string_view groups_advice(const Source& source);

bool looks_like_points(const Source& source);
bool looks_like_members(const Source& source);
bool looks_like_tgf(const Source& source);
/// True for a square table of numbers that cannot sensibly be an edge list.
bool looks_like_adjacency(const Source& source);

}  // namespace edgetune::detail
