#include "evaluate/rivals/local_rules.hpp"

#include "admm/self_tuning.hpp"

namespace edgetune::detail {
namespace {

/// What some slots of a group have seen in one iteration, each as a root mean square.
struct LocalResiduals {
  double mismatch;         ///< x - z
  double value_step;       ///< Of z.
  double multiplier_step;  ///< Of y.
  double rho;
};

/// A published rule gives all members of a group one rho, for each variable or for all of them.
class GroupRule {
 public:
  enum class Reach { variable, group };

  GroupRule(double (*next_rho)(const LocalResiduals&), int interval, Reach reach)
      : next_rho_(next_rho), interval_(interval), reach_(reach) {}

  void operator()(Whadmm& whadmm, int iterations) {
    const Sharing& sharing = whadmm.method().sharing;
    if (iterations == 1) begin(whadmm);
    const Vector z = whadmm.group_means(whadmm.state());
    std::vector<LocalResiduals> squares(rho_.size());
    Vector entries(rho_.size());
    for_each_entry_of(sharing, [&](int /*k*/, int e, int owner) {
      const double y = rho_[owner] * (z[sharing.slot[e]] - whadmm.state()[e]);
      squares[owner].mismatch += square(whadmm.x()[sharing.copy[e]] - z[sharing.slot[e]]);
      squares[owner].value_step += square(z[sharing.slot[e]] - last_z_[sharing.slot[e]]);
      squares[owner].multiplier_step += square(y - std::exchange(y_[e], y));
      ++entries[owner];
    });
    last_z_ = z;
    if (iterations % interval_ != 0) return;
    const Vector before = rho_;
    for (int owner = 0; owner < count(rho_); ++owner) {
      const auto root = [&](double total) { return std::sqrt(total / entries[owner]); };
      const LocalResiduals& sums = squares[owner];
      const double next = next_rho_(
          {root(sums.mismatch), root(sums.value_step), root(sums.multiplier_step), rho_[owner]});
      if (is_positive(next)) rho_[owner] = next;
    }
    take_rho(whadmm, before);
  }

 private:
  void for_each_entry_of(const Sharing& sharing, FunctionRef<void(int, int, int)> visit) const {
    for (int k = 0; k < sharing.incidence_count(); ++k) {
      for (int e = sharing.entry_begin[k]; e < sharing.entry_begin[k + 1]; ++e)
        visit(k, e, reach_ == Reach::variable ? sharing.slot[e] : sharing.group_of[k]);
    }
  }

  void begin(Whadmm& whadmm) {
    const Sharing& sharing = whadmm.method().sharing;
    last_z_.resize(sharing.slot_begin.back());
    for (int e = 0; e < sharing.entry_count() && !whadmm.first_values().empty(); ++e)
      last_z_[sharing.slot[e]] = whadmm.first_values()[sharing.copy[e]];
    y_.resize(sharing.entry_count());
    rho_.assign(reach_ == Reach::variable ? last_z_.size() : sharing.groups.size(),
                whadmm.method().gamma);
    Penalties& penalties = whadmm.own_penalties();
    penalties.by_member = reach_ == Reach::variable;
    for (int k = 0; penalties.by_member && k < sharing.incidence_count(); ++k)
      penalties.metrics.emplace_back(sharing.size_of(k), 1);
    whadmm.take_new_penalties([](int /*node*/) { return false; });
  }

  /// It keeps z and y.
  void take_rho(Whadmm& whadmm, const Vector& before) {
    const Sharing& sharing = whadmm.method().sharing;
    Penalties& penalties = whadmm.own_penalties();
    std::vector<bool> has_changed(sharing.node_count());
    for_each_entry_of(sharing, [&](int k, int e, int owner) {
      if (rho_[owner] == before[owner] || penalties.weights[k] == failed_weight) return;
      has_changed[sharing.groups.members[k]] = true;
      (reach_ == Reach::variable ? penalties.metrics[k][e - sharing.entry_begin[k]]
                                 : penalties.weights[k]) = rho_[owner] / whadmm.method().gamma;
      whadmm.own_state()[e] = last_z_[sharing.slot[e]] - y_[e] / rho_[owner];
    });
    whadmm.take_new_penalties([&](int node) -> bool { return has_changed[node]; });
  }

  double (*next_rho_)(const LocalResiduals&);
  int interval_;
  Reach reach_;
  Vector rho_;
  Vector last_z_;
  Vector y_;
};

double within_limits(double rho) {
  return std::clamp(rho, 1e-4, 1e8);
}

/// GRAMPC-D's
double grampc_rho(const LocalResiduals& now) {
  const double dual = now.rho * now.value_step;
  return dual <= 1e-10 ? now.rho
                       : within_limits(now.rho * std::clamp(now.mismatch / dual, 0.75, 1.5));
}

/// PowerModelsADA's
double ada_rho(const LocalResiduals& now) {
  const double dual = now.rho * now.value_step;
  return within_limits(now.mismatch > 2 * dual   ? 1.2 * now.rho
                       : dual > 2 * now.mismatch ? now.rho / 1.2
                                                 : now.rho);
}

/// Spectral radius approximation (arXiv 2502.21202)
double sra_rho(const LocalResiduals& now) {
  return now.multiplier_step / now.value_step;
}

}  // namespace

Candidate self_tuned(const Subject& subject, const Goal& goal) {
  const bool has_problem = subject.problem != nullptr;
  return {.penalties = uniform_weights(subject).at(0).penalties,
          .parameters = {1, goal.theta.value_or(usual_tuning_theta(has_problem))},
          .kind = Kind::adaptive,
          .name = "self-tuning",
          .adaptation = self_tuning(
              {has_problem ? usual_tuning_shape(subject.problem->problem()) : Metric::scalar})};
}

std::vector<Candidate> local_rules(const Subject& subject, const Goal& goal) {
  using enum GroupRule::Reach;
  const Candidate ours = self_tuned(subject, goal);
  const bool takes_diagonal =
      subject.problem != nullptr && subject.problem->problem().richest_metric() > Metric::scalar;
  const auto published = [&](Kind kind, const char* name, const GroupRule& rule) {
    return Candidate{.penalties = ours.penalties,
                     .parameters = ours.parameters,
                     .kind = kind,
                     .name = name,
                     .adaptation = rule};
  };
  return {published(Kind::grampc, "GRAMPC-D", {grampc_rho, 1, takes_diagonal ? variable : group}),
          published(Kind::ada, "PowerModelsADA", {ada_rho, 1, takes_diagonal ? variable : group}),
          published(Kind::sra, "SRA", {sra_rho, 5, group}), ours};
}

Measured from_best_start(const Study& study, const Candidate& rule) {
  constexpr int longest_try = 400;  // The count of a longer run is projected.
  constexpr int fewest_problems = 3;
  Measured best{rule};
  const auto trials = trials_on(study, rule, Set::tuning);
  if (trials->cases == 1 && study.plan.evaluations > 0)
    trials->size = std::min(trials->size, fewest_problems);
  const auto attempt = [&](double gamma, double theta) {
    const RunLimits limits =
        study.giving_up_at(std::min<double>(longest_try, 1.5 * best.score() + 5)).limits;
    const Measurement found = measure(*trials, {gamma, theta}, limits);
    if (found.score < best.score())
      best = {{rule.penalties, {gamma, theta}, rule.kind, rule.name, false, rule.adaptation},
              found};
  };
  const double one_rho = study.plan.first_guess({rule.penalties}).gamma;
  for (const double theta :
       study.goal.theta ? Vector{*study.goal.theta} : Vector{0.85, 0.95, 0.7, 0.5})
    attempt(one_rho, theta);
  for (const double factor : {0.1, 10.0, 0.01, 100.0})
    attempt(factor * one_rho, best.parameters.theta);
  for (const double nearest = best.parameters.gamma; const double factor : {1 / 3.0, 3.0})
    attempt(factor * nearest, best.parameters.theta);
  return best;
}

}  // namespace edgetune::detail
