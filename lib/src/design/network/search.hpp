// The steps of docs/methods.md, on one set of groups. A spectral objective has its own search in
// place of the starts, the descent and the choice.
#pragma once

#include "design/designer.hpp"
#include "design/network/subject.hpp"

namespace edgetune::detail {

class NetworkSearch {
 public:
  /// The subject must outlive it.
  NetworkSearch(NetworkSubject& subject, Heuristics& heuristics, bool has_rivals = true);

  /// Searches the weights. Unless the objective is spectral, that settles gamma and theta too.
  void run(Objective objective);
  /// Keeps these weights instead.
  void keep(Vector weights);
  /// Does what remains of the tuning and the choice. It holds a gamma that is given.
  void finish(std::optional<double> gamma = std::nullopt);

  const Measured& best() const { return designer_.best(); }
  Status status() const;
  double upper_bound() const { return upper_bound_; }

  Rivals rivals;

 private:
  void search_spectrum(Objective objective);

  NetworkSubject& subject_;
  Designer designer_;
  bool competes_ = false;
  Status spectral_status_ = Status::converged;
  double upper_bound_ = not_a_number;
};

}  // namespace edgetune::detail
