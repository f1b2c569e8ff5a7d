#pragma once

#include "models/study/facts.hpp"
#include "modules/api/test.hpp"

namespace pftlab {

/// A test that another device makes, whose values are typed or arrive as results.
class TypedTest : public Test {
 public:
  explicit TypedTest(TestInfo info) : info_(std::move(info)) {
    info_.role = TestInfo::Role::other;
    info_.is_only_typed = true;
  }

  const TestInfo& info() const override { return info_; }

  std::vector<Trial> analyse(const Recording& recording,
                             const Request& /*request*/) const override {
    throw recording.error(
        phrase("the test {} has no samples: give its values with keys such as {}, and typed_from",
               info_.id, fact::kTypedValue.name(info_.main_indices.front())));
  }

  void summarise(TestResult& /*result*/, std::span<const Recording> /*recordings*/,
                 const Request& /*request*/) const override {}

  std::vector<Plot> plots(const TestResult& /*result*/,
                          std::span<const Recording> /*recordings*/) const override {
    return {};
  }

 private:
  TestInfo info_;
};

}  // namespace pftlab
