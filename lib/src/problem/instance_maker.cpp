#include "problem/instance_maker.hpp"

#include <algorithm>
#include <unordered_map>

#include "problem/qp/optimality.hpp"
#include "problem/qp/rounding.hpp"
#include "support/memory.hpp"

namespace edgetune::detail {
namespace {

constexpr double reference_share = 0.05;  // Of the tolerance, that the solution itself may be off.
constexpr double roughly = 1e-3;
constexpr double tilt_share = 0.5;
// A count can jump tenfold where other constraints bind, and a design should have met such cases.
constexpr double widest_spread = 3;

std::uint64_t hash_of(const InstanceTable::Changes& changes) {
  std::uint64_t hash = 0;
  for (const auto& [node, qp] : changes) {
    hash = Random::mix(hash + node);
    for (const void* matrix : {qp.P.get(), qp.A.get()})
      hash = Random::mix(hash + std::hash<const void*>()(matrix));
    for (const Vector* field : {&qp.q, &qp.l, &qp.u}) {
      for (const double value : *field) hash = Random::mix(hash + std::hash<double>()(value));
    }
  }
  return hash;
}

/// Every node keeps its dense coordinates, and the largest needs more while they are found.
void require_memory_for_nodes(const ProblemData& problem) {
  const Quadratics& nodes = problem.instances.first();
  const auto bytes_of = [&](int node) { return Coordinates::bytes(nodes[node]); };
  const int largest = std::ranges::max(indices(count(nodes)), {}, bytes_of);
  double total = 3 * bytes_of(largest);
  for (int node = 0; node < count(nodes); ++node) total += bytes_of(node);
  require_memory(fmt::format("{}, whose node '{}' has {} variables,", problem.nodes.origin,
                             problem.nodes.name_of(largest), nodes[largest].size()),
                 total);
}

Units units_for(const ProblemData& problem, Context& context) {
  if (problem.is_black_box()) return {};
  require_memory_for_nodes(problem);
  return find_units(problem.holdings, problem.instances, context);
}

}  // namespace

std::vector<int> distinct_instances(const ProblemData& problem, Context& context) {
  if (problem.is_black_box()) return indices(problem.instance_count());
  std::vector<int> kept;
  std::unordered_multimap<std::uint64_t, int> by_hash;
  for (int k = 0; k < problem.instance_count(); ++k) {
    context.poll();
    const std::uint64_t hash = hash_of(problem.instances.changes(k));
    const auto [first, last] = by_hash.equal_range(hash);
    const auto is_same = [&](const auto& other) {
      return problem.instances.changes(other.second) == problem.instances.changes(k);
    };
    if (std::any_of(first, last, is_same)) continue;
    by_hash.emplace(hash, k);
    kept.push_back(k);
  }
  return kept;
}

InstanceMaker::InstanceMaker(const ProblemData& problem, Context& context, Metric richest)
    : blocks_(richest <= Metric::diagonal ? Blocks::of(problem) : nullptr),
      problem_(blocks_ ? blocks_->split() : problem),
      holdings_(problem_.holdings),
      context_(context),
      equilibration_(holdings_, units_for(problem_, context)),
      coordinates_(problem.is_black_box() ? 0 : holdings_.node_count()) {}

std::shared_ptr<const Coordinates> InstanceMaker::coordinates_for(int node,
                                                                  const Quadratic& qp) const {
  auto& known = coordinates_[node];
  const auto found = std::ranges::find_if(known, [&](const auto& one) { return one->fit(qp); });
  if (found != known.end()) return *found;
  return known.emplace_back(
      std::make_shared<Coordinates>(qp, holdings_.shared_places(node), context_));
}

std::shared_ptr<QuadraticInstance> InstanceMaker::condense(const Quadratics& nodes,
                                                           Magnitude magnitude) const {
  std::vector<Condensed> condensed;
  for (int node = 0; node < count(nodes); ++node) {
    context_.poll();
    condensed.emplace_back(nodes[node], holdings_.shared_places(node),
                           coordinates_for(node, nodes[node]), magnitude);
  }
  return std::make_shared<QuadraticInstance>(holdings_, units(), std::move(condensed), magnitude);
}

void InstanceMaker::check_nodes(const std::vector<int>& which) {
  if (problem_.is_black_box()) return;
  context_.begin("checking the nodes");
  for (const int k : which) checked(k);
}

Quadratics InstanceMaker::checked(int instance) {
  Quadratics nodes = equilibration_.apply(problem_.instances[instance]);
  const Magnitude magnitude = magnitude_of(nodes);
  // The first node's fault is the one to report, whichever thread finds its own first.
  std::vector<std::exception_ptr> faults(nodes.size());
  context_.parallel_for(count(nodes), [&](int node) {
    context_.poll();
    try {
      check_node(instance, node, nodes[node], magnitude);
    } catch (const InputError&) {
      faults[node] = std::current_exception();
    }
  });
  for (const std::exception_ptr& fault : faults) {
    if (fault) std::rethrow_exception(fault);
  }
  return nodes;
}

void InstanceMaker::check_node(int instance, int node, Quadratic& qp, Magnitude magnitude) {
  const auto shared = holdings_.shared_places(node);
  const auto place = [&] { return problem_.place_of(node, instance); };
  if (free_repeated_equalities(qp, *coordinates_for(node, qp), shared, context_)) {
    const std::lock_guard lock(noting_);
    notes_.insert(place() +
                  " has equalities that repeat the others but for the rounding of their digits, so "
                  "they were left out");
  }
  const Condensed condensed(qp, shared, coordinates_for(node, qp), magnitude);
  if (const double infeasibility = condensed.infeasibility(context_);
      infeasibility > finest_rounding) {
    const auto x = closest_to_feasible(
        qp, std::max(magnitude_of({qp}).length, norm(condensed.origin)), context_);
    const auto move =
        x ? admit(qp, *x, std::min(largest_entry(*x), magnitude.length)) : std::nullopt;
    if (!move) refuse("{} is infeasible alone: no x has l <= A x <= u", place());
    note_moved_bounds(place(), *move);
  }
  if (condensed.is_unbounded(context_)) {
    refuse(
        "{} is unbounded alone: q falls without end, in a direction that P, A and the other nodes "
        "leave free",
        place());
  }
}

CentralSolution InstanceMaker::solved(int instance) {
  Quadratics& nodes = equilibrated_.at(instance);
  CentralSolution central = solve_centrally(holdings_, nodes, true, context_);
  if (central.closest.empty()) return central;
  const double least = std::min(largest_entry(central.closest), central.magnitude.length);
  Quadratics moved = nodes;
  double largest = 0;
  for (int node = 0; node < count(nodes); ++node) {
    const auto move = admit(moved[node], holdings_.on_node(node, central.closest), least);
    if (!move) return central;
    largest = std::max(largest, *move);
  }
  nodes = std::move(moved);
  note_moved_bounds(
      problem_.instance_count() > 1 ? fmt::format("instance {}", instance + 1) : "the problem",
      largest);
  return solve_centrally(holdings_, nodes, true, context_);
}

void InstanceMaker::note_moved_bounds(const std::string& place, double move) {
  if (move <= finest_rounding) return;
  const std::lock_guard lock(noting_);
  notes_.insert(
      fmt::format("{} has constraints that exclude each other within the rounding of their digits, "
                  "so their bounds were moved by up to {:.1e} of their size",
                  place, move));
}

std::vector<std::string> InstanceMaker::notes() const {
  constexpr int most = 3;
  std::vector<std::string> first(notes_.begin(),
                                 std::next(notes_.begin(), std::min(most, count(notes_))));
  if (count(notes_) > most)
    first.push_back(fmt::format("rounding was undone in {} more places", count(notes_) - most));
  return first;
}

/// Returns where it finds no cause: the central method may only have stalled.
void InstanceMaker::explain_no_solution(int instance, const CentralSolution& central) const {
  const Quadratics& nodes = equilibrated(instance);
  if (const auto apart =
          central.closest.empty()
              ? std::nullopt
              : find_disagreement(holdings_, nodes, central.magnitude.length, context_)) {
    throw Infeasible(fmt::format(
        "{}: {}is infeasible: the nodes are feasible alone, but not together. At their closest, "
        "'{}' "
        "and '{}' still differ by {:.3g} on '{}'",
        problem_.nodes.origin,
        problem_.instance_count() > 1 ? fmt::format("instance {} ", instance + 1) : "it ",
        problem_.nodes.name_of(apart->low_node), problem_.nodes.name_of(apart->high_node),
        apart->distance * units().variables[apart->variable],
        problem_.variable_names[apart->variable]));
  }
  if (const auto node = find_unbounded_node(holdings_, nodes, context_)) {
    refuse("{} is unbounded alone, and the other nodes do not bound it: q falls without end",
           problem_.place_of(*node, instance));
  }
}

Vector InstanceMaker::shared_values(const Vector& equilibrated) const {
  Vector values = equilibrated;
  for (int v = 0; v < count(values); ++v) values[v] *= units().variables[v];
  return holdings_.on_copies(values);
}

bool InstanceMaker::is_unique(const CentralSolution& central, double accuracy) const {
  if (central.other.empty()) return false;
  const Vector solution = shared_values(central.x);
  Vector difference = shared_values(central.other);
  add_scaled(-1, solution, difference.data());
  return norm(difference) <= accuracy * norm(solution);
}

std::shared_ptr<Instance> InstanceMaker::solved_instance(const Quadratics& nodes,
                                                         const CentralSolution& central) const {
  const auto instance = condense(nodes, central.magnitude);
  if (accuracy_ > 0) instance->solution = shared_values(central.x);
  instance->check = OptimalityCheck(holdings_, units().variables, nodes, central);
  return blocks_ ? blocks_->joined(instance) : instance;
}

Instances InstanceMaker::given(const std::vector<int>& which, double tolerance) {
  Instances all;
  if (problem_.is_black_box()) {
    for (const int k : which) all.push_back(black_box_instance(holdings_, problem_.black_box, k));
    return all;
  }
  context_.begin("checking the nodes");
  for (const int k : which) equilibrated_[k] = checked(k);
  context_.begin("solving centrally");
  solutions_.clear();
  accuracy_ = reference_share * tolerance;
  std::vector<CentralSolution> central(which.size());
  context_.parallel_for(count(which), [&](int k) { central[k] = solved(which[k]); });
  for (int k = 0; k < count(which); ++k) {
    if (!central[k].exists()) explain_no_solution(which[k], central[k]);
    if (!is_unique(central[k], accuracy_)) accuracy_ = 0;
  }
  for (int k = 0; k < count(which); ++k) {
    all.push_back(solved_instance(equilibrated(which[k]), central[k]));
    if (is_unique(central[k], roughly)) solutions_.push_back(shared_values(central[k].x));
  }
  if (solutions_.size() < which.size()) solutions_.clear();
  return all;
}

/// A small change of the data can move an ill-conditioned solution far, and such an instance is not
/// like the given ones. This is the factor by which it has gone too far.
double InstanceMaker::excess_shift(const Vector& solution, double spread) const {
  constexpr double least_shift = 0.15;  // Of the solution's size.
  const auto distance = [](Vector a, const Vector& b) {
    add_scaled(-1, b, a.data());
    return norm(a);
  };
  double usual = least_shift * norm(solutions_[0]);
  for (const Vector& other : solutions_) usual = std::max(usual, distance(other, solutions_[0]));
  return distance(solution, solutions_[0]) / (1.5 * std::max(spread, 1.0) * usual);
}

/// Null where even a small variation has no solution.
std::shared_ptr<Instance> InstanceMaker::varied(const std::vector<int>& which, Variation how,
                                                Random random, std::atomic<int>* doubts) const {
  constexpr int attempts = 5;
  constexpr double least_spread =
      1e-2;  // A nearer copy teaches nothing, and is all but degenerate.
  const double wanted = how.spread;
  std::vector<const Quadratics*> pool;
  pool.reserve(which.size());
  for (const int k : which) pool.push_back(&equilibrated(k));
  for (int attempt = 0; attempt < attempts && how.spread > least_spread * wanted; ++attempt) {
    const Quadratics nodes = vary(pool, how, random);
    const bool checks = accuracy_ > 0 && doubts != nullptr;
    const CentralSolution central = solve_centrally(holdings_, nodes, checks, context_);
    const bool is_doubtful = checks && central.exists() && !is_unique(central, accuracy_);
    if (is_doubtful) ++*doubts;
    if (!central.exists() || is_doubtful) {
      how.spread /= 2;
      how.moves_bounds = attempt == 0;  // New costs alone cannot make it infeasible.
      continue;
    }
    if (const double excess =
            solutions_.empty() ? 0 : excess_shift(shared_values(central.x), wanted);
        excess > 1) {
      how.spread /= 2 * excess;
      continue;
    }
    return solved_instance(nodes, central);
  }
  return nullptr;
}

Vector InstanceMaker::tilt(const Vector& gradients, Random random) const {
  Vector by_node(holdings_.variables.size());
  const auto for_each_copy = [&](const auto& visit) {
    for (int node = 0, copy = 0; node < holdings_.node_count(); ++node) {
      for (const int place : holdings_.shared_places(node))
        visit(copy++, holdings_.begin[node] + place);
    }
  };
  for_each_copy(
      [&](int copy, int k) { by_node[k] = tilt_share * gradients[copy] * random.normal(); });
  Vector tilts = scaled(holdings_.on_copies(holdings_.means(by_node)), -1);
  for_each_copy([&](int copy, int k) { tilts[copy] += by_node[k]; });
  return tilts;
}

Instances InstanceMaker::variations(const std::vector<int>& which, int how_many, Reach reach,
                                    Random random, const Vector& gradients) {
  Instances all(how_many);
  std::atomic<int> doubts = 0;
  const auto make = [&](int k, std::atomic<int>* checked) {
    const Variation how = reach == Reach::wide ? Variation{1 + (widest_spread - 1) * k / how_many,
                                                           static_cast<Grain>(k % 3)}
                                               : Variation{1, Grain::whole};
    all[k] = problem_.is_black_box()
                 ? black_box_instance(holdings_, problem_.black_box, which[k % which.size()],
                                      tilt(gradients, random.branch(k)))
                 : varied(which, how, random.branch(k), checked);
  };
  // Checking that a solution is unique doubles the cost. Training can bear a rare exception, so
  // where the widest variations all pass, the rest go unchecked.
  constexpr int sample = 12;
  const int rest = reach == Reach::wide ? std::max(0, how_many - sample) : 0;
  context_.parallel_for(how_many - rest, [&](int k) { make(rest + k, &doubts); });
  std::atomic<int>* const checked = doubts > 0 ? &doubts : nullptr;
  context_.parallel_for(rest, [&](int k) { make(k, checked); });
  std::erase(all, nullptr);
  return all;
}

}  // namespace edgetune::detail
