#include "apps/services/exchange/imports/device_results.hpp"

namespace pftlab {
Phrase take_device_results(
    Session& session, const std::string& source, const ExchangeSettings& settings,
    const std::function<void(const ReadingOfFiles&, const Findings&)>& read) {
  Session delegate = session.for_the_hospital();
  const ReadingOfFiles reading{.facility = settings.facility,
                               .takes_tests = settings.is_for_testing};
  ImportOutcome outcome;
  delegate.act(Action::take_messages, "", [&](Database& /*database*/, AuditEntry& entry) {
    entry.detail = "took in results from " + source;
    ArchiveImport import(delegate,
                         {.source = source, .reading = reading, .is_from_a_device = true});
    read(reading, import.findings());
    outcome = import.finish();
    if (!outcome.refusals.empty()) throw InputError(outcome.refusals.front());
    if (outcome.visits + outcome.known + outcome.waiting == 0)
      throw InputError("it holds no visit");
  });
  return outcome.summary(true);
}

}  // namespace pftlab
