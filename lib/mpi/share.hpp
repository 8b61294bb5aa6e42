#pragma once

#include <edgetune/solve.hpp>

#include "problem/problem_weights.hpp"
#include "problem/qp/units.hpp"

namespace edgetune::mpi {

/// Lists of numbers, one after the other, as two arrays that can be sent.
template <class Number>
struct Lists {
  void add(std::span<const Number> list) {
    values.insert(values.end(), list.begin(), list.end());
    begin.push_back(detail::count(values));
  }
  int size() const { return detail::count(begin) - 1; }
  std::vector<Number> operator[](int list) const {
    return {values.begin() + begin[list], values.begin() + begin[list + 1]};
  }

  std::vector<std::vector<Number>> all() const {
    std::vector<std::vector<Number>> lists(size());
    for (int list = 0; list < size(); ++list) lists[list] = (*this)[list];
    return lists;
  }

  std::vector<int> begin{0};
  std::vector<Number> values;
};

/// All that one rank knows: its own nodes, their costs, and its part in their groups.
struct Share {
  std::vector<int> nodes;     ///< Their indices in the problem.
  detail::Holdings holdings;  ///< Variables keep the problem's numbers.
  detail::Vector solution;    ///< One value a copy, for the stopping test; empty where unknown.

  /// For averaging, one list of q and one of b. For QPs, each equilibrated node's fields in turn.
  Lists<double> numbers;
  Lists<int> indices;
  detail::Units units;
  detail::Magnitude magnitude;

  Groups groups;  ///< With only its own members.
  Lists<int> variables;
  Lists<int> parts;
  Lists<double> metrics;  ///< With parts, one for each of its own members.
  detail::Vector weights;
  SparseMatrix other_penalties;  ///< As in Exchange.

  /// With rank peers[p] it shares the groups shared_groups[p], in the order in which that rank
  /// lists them too.
  std::vector<int> peers;
  Lists<int> shared_groups;

  template <class Visit>
  void for_each_array(const Visit& visit) {
    for (auto* array : {&nodes,
                        &holdings.begin,
                        &holdings.variables,
                        &holdings.copy_begin,
                        &holdings.copy_place,
                        &numbers.begin,
                        &indices.begin,
                        &indices.values,
                        &groups.offsets,
                        &groups.members,
                        &groups.centers,
                        &variables.begin,
                        &variables.values,
                        &metrics.begin,
                        &parts.begin,
                        &parts.values,
                        &other_penalties.rows,
                        &other_penalties.columns,
                        &peers,
                        &shared_groups.begin,
                        &shared_groups.values})
      visit(*array);
    for (auto* array : {&solution, &numbers.values, &metrics.values, &weights,
                        &other_penalties.values, &units.variables})
      visit(*array);
  }
};

/// Cuts a breadth-first order of the nodes into equal runs, so that few groups span ranks. It
/// leaves the costs to one of the next two.
std::vector<Share> split(const detail::Holdings& holdings, const detail::BoundWeights& design,
                         const detail::Vector& solution, int ranks);

void add_costs(const detail::Vector& q, const detail::Vector& b, Share& share);
void add_costs(const detail::Quadratics& nodes, const detail::Units& units, Share& share);

/// The share's nodes, ready to run. It must outlive them.
std::shared_ptr<detail::Instance> instance_of(const Share& share, detail::Context& context);

}  // namespace edgetune::mpi
