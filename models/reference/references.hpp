#pragma once

#include <vector>

#include "models/reference/equations.hpp"
#include "models/signal/values.hpp"

namespace pftlab {

/// A measured value beside its prediction.
struct Score {
  double value = 0;
  Prediction prediction;
  double z = 0;

  Score(double measured, const Prediction& expected)
      : value(measured), prediction(expected), z(expected.z(measured)) {}
  /// Nothing without either, and for a value that the index cannot have.
  static std::optional<Score> of(std::string_view index, std::optional<double> measured,
                                 const std::optional<Prediction>& expected);

  bool low() const { return prediction.given(&Prediction::lln) && value < prediction.lln; }
  bool high() const { return prediction.given(&Prediction::uln) && value > prediction.uln; }
  double percent() const { return prediction.percent(value); }
  double percentile() const;
};

/// The equations in force: the first set that covers an index predicts it.
class References {
 public:
  /// GLI Global, with GLI 2021 for static volumes.
  References() : References("gli-global") {}
  /// Throws InputError for an unknown id.
  explicit References(std::string_view id);
  static std::vector<std::string> ids();

  /// Puts a lab's own equations before the others.
  void prefer(EquationSet own);
  /// For the indices that no other set covers.
  void fall_back_on(EquationSet last) { sets_.push_back(std::move(last)); }

  /// Has the set that predicts `other` predict `index` in the same way.
  void predict_alike(const std::string& index, std::string_view other);
  void set_highest_raw(double kPa_s_L);

  const std::string& id() const { return sets_.front().id; }
  /// The published set that was chosen, whatever is preferred to it.
  const std::string& chosen_id() const { return chosen_id_; }
  /// Null if no set covers the index. `method` is the name of the one that measured it, if any.
  const EquationSet* set_for(std::string_view index, std::string_view method = {}) const;
  Predicted predict(std::string_view index, const Subject& subject,
                    std::string_view method = {}) const;
  std::optional<Score> score(std::string_view index, std::optional<double> value,
                             const Subject& subject, std::string_view method = {}) const;
  /// As `score`. For someone a little older or younger than the equation covers, it is by the
  /// nearest
  /// age that it does, which `at_age_y` then gets.
  std::optional<Score> nearest_score(std::string_view index, std::optional<double> value,
                                     Subject subject, std::string_view method = {},
                                     std::optional<double>* at_age_y = nullptr) const;
  /// Those of `indices` that have a predicted value.
  Values predicted_values(std::initializer_list<std::string_view> indices,
                          const Subject& subject) const;

 private:
  std::vector<EquationSet> sets_;
  std::string chosen_id_;
};

/// From now on, every choice of equations falls back on this set.
void add_equations(const EquationSet& set);

}  // namespace pftlab
