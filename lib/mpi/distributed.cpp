#include <edgetune/mpi.hpp>

#include <mpi.h>

#include <algorithm>
#include <cstdio>

#include "network/weighting.hpp"
#include "problem/builtin.hpp"
#include "problem/instance_maker.hpp"
#include "share.hpp"
#include "solve/solve.hpp"

namespace edgetune::mpi {
namespace {

using namespace detail;

/// What rank 0 tells the others. No variables means that there is nothing to solve.
struct Orders {
  int variable_count = 0;
  int max_iterations = 0;
  bool by_residuals = false;
  double gamma = 0;
  double theta = 0;
  double tolerance = 0;
  bool checks_answer = false;
  double cost_unit = 1;
  Magnitude magnitude{};
  int budget = 0;
  double abs_tol = 0;
  std::optional<TuningRule> rule{};
  bool has_changing_matrices = false;  ///< Of single members.
};

struct Job {
  Orders orders;
  std::vector<Share> shares;
  decltype(Instance::check) check{};
  std::vector<std::string> notes{};
};

MPI_Datatype type_of(const std::vector<int>& /*array*/) {
  return MPI_INT;
}

MPI_Datatype type_of(const Vector& /*array*/) {
  return MPI_DOUBLE;
}

template <class Array>
void send(const Array& array, int rank) {
  MPI_Send(array.data(), count(array), type_of(array), rank, 0, MPI_COMM_WORLD);
}

template <class Array>
void receive(Array& array, int rank) {
  MPI_Status status;
  int size = 0;
  MPI_Probe(rank, 0, MPI_COMM_WORLD, &status);
  MPI_Get_count(&status, type_of(array), &size);
  array.resize(size);
  MPI_Recv(array.data(), size, type_of(array), rank, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
}

/// Rank 0's value, on every rank.
template <class Plain>
Plain broadcast(Plain value) {
  MPI_Bcast(&value, sizeof value, MPI_BYTE, 0, MPI_COMM_WORLD);
  return value;
}

int rank_count() {
  int ranks = 0;
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  return ranks;
}

class PeerExchange final : public Exchange {
 public:
  PeerExchange(const Share& share, const Sharing& sharing, bool has_changing_matrices)
      : share_(share),
        sharing_(sharing),
        has_changing_matrices_(has_changing_matrices),
        peers_(share.peers),
        requests_(2 * peers_.size()) {
    for (int p = 0; p < count(peers_); ++p) {
      std::vector<int> slots;
      for (const int group : share.shared_groups[p]) {
        for (int c = 0; c < sharing.dimension(group); ++c)
          slots.push_back(sharing.slot_begin[group] + c);
      }
      slots_.add(slots);
    }
    outgoing_.resize(slots_.values.size());
    incoming_.resize(slots_.values.size());
  }

  void complete_groups(Span slots) override {
    std::ranges::transform(slots_.values, outgoing_.begin(), [&](int slot) { return slots[slot]; });
    for (int p = 0; p < count(peers_); ++p) {
      const Span in = slice(incoming_, slots_.begin, p);
      const Span out = slice(outgoing_, slots_.begin, p);
      MPI_Irecv(in.data(), count(in), MPI_DOUBLE, peers_[p], 1, MPI_COMM_WORLD, &requests_[p]);
      MPI_Isend(out.data(), count(out), MPI_DOUBLE, peers_[p], 1, MPI_COMM_WORLD,
                &requests_[peers_.size() + p]);
    }
    MPI_Waitall(count(requests_), requests_.data(), MPI_STATUSES_IGNORE);
    for (int k = 0; k < count(incoming_); ++k) slots[slots_.values[k]] += incoming_[k];
  }

  /// Where they change, each peer gets a whole matrix for each group that it shares.
  SparseMatrix other_penalties(const Penalties& own) override {
    if (!has_changing_matrices_) return share_.other_penalties;
    std::vector<Vector> sent(peers_.size());
    for (int p = 0; p < count(peers_); ++p) {
      for (const int group : share_.shared_groups[p]) append_own_sum(group, own, sent[p]);
      MPI_Isend(sent[p].data(), count(sent[p]), MPI_DOUBLE, peers_[p], 2, MPI_COMM_WORLD,
                &requests_[p]);
    }
    SparseMatrix upper;
    for (int p = 0; p < count(peers_); ++p) {
      Vector sums(sent[p].size());
      MPI_Recv(sums.data(), count(sums), MPI_DOUBLE, peers_[p], 2, MPI_COMM_WORLD,
               MPI_STATUS_IGNORE);
      const double* next = sums.data();
      for (const int group : share_.shared_groups[p]) {
        const int first = sharing_.slot_begin[group];
        const std::size_t size = sharing_.dimension(group);
        for_each_in({std::exchange(next, next + size * size), size * size},
                    sharing_.dimension(group), [&](int a, int b, double value) {
                      if (a <= b && value != 0) add_entry(upper, first + a, first + b, value);
                    });
      }
    }
    MPI_Waitall(count(peers_), requests_.data(), MPI_STATUSES_IGNORE);
    return upper;
  }

  void complete(Span sums) override {
    MPI_Allreduce(MPI_IN_PLACE, sums.data(), count(sums), MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
  }

  double largest_of_all(double own) override {
    MPI_Allreduce(MPI_IN_PLACE, &own, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
    return own;
  }

 private:
  void append_own_sum(int group, const Penalties& own, Vector& sums) const {
    const std::size_t size = sharing_.dimension(group);
    const std::size_t first = sums.size();
    SparseMatrix upper;
    for (int k = sharing_.groups.offsets[group]; k < sharing_.groups.offsets[group + 1]; ++k)
      add_penalty_entries(sharing_, own, k, sharing_.slot_begin[group], upper);
    sums.resize(first + size * size);
    for_each_entry(upper, [&](int a, int b, double value) { sums[first + a * size + b] += value; });
  }

  const Share& share_;
  const Sharing& sharing_;
  bool has_changing_matrices_;
  std::vector<int> peers_;
  Lists<int> slots_;  ///< For each peer.
  Vector outgoing_;
  Vector incoming_;
  std::vector<MPI_Request> requests_;
};

Run run(Share& share, const Orders& orders, const decltype(Instance::check)& check) {
  try {
    share.holdings.variable_count = orders.variable_count;
    share.units.cost = orders.cost_unit;
    share.magnitude = orders.magnitude;
    const Sharing sharing(share.holdings, share.groups, share.variables.all(), share.parts.all());
    const Penalties penalties{share.weights, share.metrics.all(), sharing.has_parts};
    Context context({.threads = 1});
    const auto instance = instance_of(share, context);
    if (!orders.by_residuals) instance->solution = share.solution;
    if (orders.checks_answer) instance->check = check;
    PeerExchange exchange(share, sharing, orders.has_changing_matrices);
    Whadmm whadmm(
        {sharing, penalties, orders.gamma, orders.theta, {}, {orders.tolerance, orders.abs_tol}},
        *instance, context, &exchange);
    return iterate_to_tolerance(whadmm, orders.rule,
                                {.tolerance = orders.tolerance,
                                 .max_iterations = orders.max_iterations,
                                 .budget = orders.budget},
                                context);
  } catch (const std::exception& error) {
    // The other ranks are waiting for this one, so all must end.
    constexpr int numerical_failure = 3;
    std::fprintf(stderr, "edgetune-mpi: %s\n", error.what());
    MPI_Abort(MPI_COMM_WORLD, numerical_failure);
    throw;
  }
}

Job plan_on(const Weighting& design, const ProblemData& problem, SolveOptions options) {
  options = with_start(options, design);
  if (!options.gamma || !options.theta)
    refuse("the ranks tune nothing: give a design file, gamma and theta, or `adapt`");
  if (options.loss != 0 || !options.link_losses.empty())
    refuse("the ranks lose no messages: `loss` is for the serial solver");
  if (!options.without.empty())
    refuse("the ranks have every link: `without` is for the serial solver");
  if (options.warm_start.is_on || options.state)
    refuse("the ranks start cold: a warm start is for the serial solver");
  validate(options, problem.instance_count());
  const BoundWeights bound = bind(problem, design);
  Context context(options.control);
  InstanceMaker maker(problem, context);
  const auto instance = maker.given({options.instance}, options.tolerance)[0];
  const Vector solution = instance->solution.value_or(Vector());
  Job job{
      {problem.holdings.variable_count, options.max_iterations, solution.empty(), *options.gamma,
       *options.theta, options.tolerance, !problem.is_black_box(), maker.units().cost},
      split(problem.holdings, bound, solution, rank_count()),
      instance->check,
      maker.notes()};
  job.orders.budget = options.budget;
  if (options.adapt) {
    job.orders.rule = tuning_rule(problem, design, options);
    job.orders.has_changing_matrices = job.orders.rule->shape >= Metric::matrix ||
                                       couples_slots(bound.sharing, bound.penalties) ||
                                       (job.orders.rule->shape == Metric::diagonal &&
                                        bound.penalties.shape(bound.sharing) >= Metric::matrix);
  }
  job.orders.abs_tol = options.abs_tol;
  if (options.abs_tol > 0 && solution.empty()) job.notes.emplace_back(no_true_error_note);
  job.orders.magnitude.length = problem.black_box.size;
  if (problem.is_black_box()) return job;
  job.orders.magnitude = static_cast<const QuadraticInstance&>(*instance).magnitude;
  for (Share& share : job.shares)
    add_costs(maker.equilibrated(options.instance), maker.units(), share);
  return job;
}

Solution lead(Job job, const ProblemData& problem, int instance) {
  const Holdings& holdings = problem.holdings;
  const Orders orders = broadcast(job.orders);
  for (int rank = 1; rank < count(job.shares); ++rank) {
    Share share = std::exchange(job.shares[rank], {});
    share.for_each_array([&](const auto& array) { send(array, rank); });
    job.shares[rank].nodes = std::move(share.nodes);
  }
  const auto gathered = [&](Vector part) {
    Vector all(holdings.variables.size());
    for (int rank = 0; rank < count(job.shares); ++rank) {
      if (rank > 0) receive(part, rank);
      auto next = part.begin();
      for (const int node : job.shares[rank].nodes) {
        for (double& value : slice(all, holdings.begin, node)) value = *next++;
      }
    }
    return all;
  };
  Run ended = run(job.shares[0], orders, [&](const Vector& own, AnswerTolerance tolerance) {
    return broadcast(job.check(gathered(own), tolerance));
  });
  ended.result.notes = job.notes;
  ended.result.by_residuals = orders.by_residuals;
  ended.result.node_values = gathered(ended.result.node_values);
  return summarize(problem, instance, std::move(ended));
}

}  // namespace

Leader::~Leader() {
  if (others_wait_) broadcast(Orders());
}

Solution Leader::solve(const Weighting& design, const ConsensusProblem& problem,
                       const SolveOptions& options) {
  const ProblemData& data = ProblemData::of(problem);
  if (data.is_black_box()) refuse("a problem that is a solver cannot be sent to other ranks");
  Job job = plan_on(design, data, options);
  others_wait_ = false;
  return lead(std::move(job), data, options.instance);
}

Solution Leader::solve(const Weighting& design, const Vector& q, const Vector& b,
                       const SolveOptions& options) {
  validate(design);
  const Problem problem = averaging(q, b);
  const ProblemData data = problem_data(problem, Metric::scalar);
  Job job = plan_on(design, data, options);
  for (Share& share : job.shares) add_costs(q, b, share);
  others_wait_ = false;
  return lead(std::move(job), data, 0);
}

void follow() {
  const Orders orders = broadcast(Orders());
  if (orders.variable_count == 0) return;
  Share share;
  share.for_each_array([](auto& array) { receive(array, 0); });
  const auto ask_leader = [](const Vector& own, AnswerTolerance /*tolerance*/) {
    send(own, 0);
    return broadcast(Flaw());
  };
  send(run(share, orders, ask_leader).result.node_values, 0);
}

}  // namespace edgetune::mpi
