#pragma once

#include <optional>
#include <string>

#include "models/study/consistency.hpp"
#include "modules/api/test.hpp"

namespace pftlab {

/// Holds one test's volumes against the body and against the study's vital capacities. It withholds
/// what cannot be, and says why and what to repeat.
class ResultCheck {
 public:
  /// Knows the capacities that `context` has.
  explicit ResultCheck(const StudyContext& context);

  /// Learns the capacities among other reported values.
  void learn(const Values& values);

  /// A linked VC must come near the capacities among these values too.
  void expect(const Values& values);

  /// Before they are summarised, so that one impossible trial does not spoil the others.
  void check_trials(TestResult& result, const TestInfo& test) const;
  /// Harmless when repeated with more to go by.
  void check_reported(TestResult& result, const TestInfo& test) const;

 private:
  std::optional<Doubt> doubt_static_volumes(const Values& values, const TestInfo& test,
                                            std::span<const Trial> trials) const;

  std::optional<Doubt> doubt_short_capacity(const TestResult& result) const;

  Body body_;
  Sizes capacity_;  ///< Only the largest VC.
  Sizes expected_;  ///< Likewise.
};

/// Takes away an FRC and all that rests on it, for a doubt that another test has raised.
void withhold_volumes(TestResult& result, const TestInfo& test, Doubt doubt);

}  // namespace pftlab
