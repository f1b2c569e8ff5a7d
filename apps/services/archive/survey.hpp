#pragma once

#include <functional>
#include <optional>
#include <stop_token>

#include "apps/services/study/views/test_json.hpp"
#include "db/store/studies/stored_study.hpp"

namespace pftlab {

/// Which studies a question is put to, and how the asker follows the work.
struct Survey {
  std::optional<Date> from;  ///< Of the test; both days count.
  std::optional<Date> to;
  std::function<void(std::size_t done, std::size_t all)> progress;
  std::stop_token stop;
};

struct Coverage {
  std::size_t studies = 0;
  std::vector<Phrase> left_out;  ///< Each with its reason.
};

/// What is learnt from one study is kept by the function that this returns. The first runs on
/// several threads at once, and the second on one at a time.
using Examine = std::function<std::function<void()>(const StoredStudy&, Database&)>;

/// Goes through the studies that have trials and are not void, holding only a few at a time. It
/// writes nothing but its audit entry. Throws Stopped.
Coverage survey_archive(Session& session, Action action, const std::string& purpose,
                        const Survey& survey, const Examine& examine);

Date test_day(const StoredStudy& study);
/// As it was signed, while that stands, or else as it is analysed now.
Json standing_result(const StoredStudy& study);

}  // namespace pftlab
