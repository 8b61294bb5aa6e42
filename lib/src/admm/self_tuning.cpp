#include "admm/self_tuning.hpp"

namespace edgetune::detail {
namespace {

class SelfTuning {
 public:
  explicit SelfTuning(const TuningRule& rule) : rule_(rule) {}

  void operator()(Whadmm& whadmm, int age) {
    if (age == 1) begin(whadmm);
    const Sharing& sharing = whadmm.method().sharing;
    for (int j = 0; j < sharing.groups.size(); ++j) {
      int members = 0;
      int unheard = 0;
      for (int k = sharing.groups.offsets[j]; k < sharing.groups.offsets[j + 1]; ++k) {
        members += works(whadmm, k) ? 1 : 0;
        unheard += works(whadmm, k) && whadmm.delivery(k) == Delivery::unheard ? 1 : 0;
      }
      is_fresh_[j] = is_fresh(unheard, members);
    }
    whadmm.for_each_node([&](int node) {
      observe(whadmm, node, age);
      has_changed_[node] = TuningRule::is_turn(age) && retune(whadmm, node, age) ? 1 : 0;
    });
    if (TuningRule::is_turn(age))
      whadmm.take_new_penalties([&](int node) { return has_changed_[node] != 0; });
  }

 private:
  static bool works(Whadmm& whadmm, int k) {
    return whadmm.own_penalties().weights[k] != failed_weight;
  }

  void begin(Whadmm& whadmm) {
    const Method& method = whadmm.method();
    const Sharing& sharing = method.sharing;
    Penalties& penalties = whadmm.own_penalties();
    if (rule_.shape != Metric::scalar) {
      std::vector<Vector> metrics(sharing.incidence_count());
      for (int k = 0; k < count(metrics); ++k)
        metrics[k] = rule_.shaped(method.metric(k), sharing.size_of(k));
      penalties = {penalties.weights, std::move(metrics), true};
    }
    for (int k = 0; k < sharing.incidence_count(); ++k)
      tuners_.emplace_back(rule_, method.gamma * penalties.weights[k], method.metric(k),
                           sharing.size_of(k));
    agreed_.resize(sharing.entry_count());
    for (int e = 0; e < count(agreed_) && !whadmm.first_values().empty(); ++e)
      agreed_[e] = whadmm.first_values()[sharing.copy[e]];
    thetas_ = &whadmm.own_thetas();
    is_fresh_.resize(sharing.groups.size());
    has_changed_.resize(sharing.node_count());
    whadmm.take_new_penalties([](int /*node*/) { return false; });
  }

  Tunable tunable(Whadmm& whadmm, int k, double& weight) {
    const Sharing& sharing = whadmm.method().sharing;
    Penalties& penalties = whadmm.own_penalties();
    const int owner = penalties.metrics.size() == 1 ? 0 : penalties.owner_of(sharing, k);
    return {weight = whadmm.method().gamma * penalties.weights[k],
            penalties.metrics.empty() ? Span() : penalties.metrics[owner],
            slice(agreed_, sharing.entry_begin, k),
            slice(whadmm.own_state(), sharing.entry_begin, k)};
  }

  void observe(Whadmm& whadmm, int node, int age) {
    const Sharing& sharing = whadmm.method().sharing;
    for (const int k : sharing.incidences_of(node)) {
      if (!works(whadmm, k)) continue;
      const bool has_moved = whadmm.delivery(k) == Delivery::complete;
      for (int e = sharing.entry_begin[k]; has_moved && e < sharing.entry_begin[k + 1]; ++e)
        agreed_[e] =
            next_agreed(agreed_[e], whadmm.step()[e] + whadmm.x()[sharing.copy[e]], (*thetas_)[k]);
      double weight = 0;
      tuners_[k].observe(tunable(whadmm, k, weight), has_moved && is_fresh_[sharing.group_of[k]],
                         age);
    }
  }

  bool retune(Whadmm& whadmm, int node, int age) {
    const Method& method = whadmm.method();
    NodeImbalance imbalance;
    for (const int k : method.sharing.incidences_of(node)) imbalance.add(tuners_[k]);
    bool has_changed = false;
    for (const int k : method.sharing.incidences_of(node)) {
      double weight = 0;
      if (!tuners_[k].retune(rule_, tunable(whadmm, k, weight), age, imbalance.mean())) continue;
      whadmm.own_penalties().weights[k] = weight / method.gamma;
      (*thetas_)[k] = tuners_[k].relaxation(method.theta);
      has_changed = true;
    }
    return has_changed;
  }

  TuningRule rule_;
  std::vector<PenaltyTuner> tuners_;
  Vector agreed_;
  Vector* thetas_ = nullptr;
  std::vector<bool> is_fresh_;     ///< For each group.
  std::vector<char> has_changed_;  ///< For each node, which threads set at once.
};

}  // namespace

Adaptation self_tuning(const TuningRule& rule) {
  return SelfTuning(rule);
}

}  // namespace edgetune::detail
