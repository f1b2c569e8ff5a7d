#include "apps/services/station/records.hpp"

#include "apps/services/exchange/sending.hpp"
#include "apps/services/station/lab_folder.hpp"
#include "apps/services/study/views/signed_study.hpp"
#include "apps/services/study/workflow/doubted_studies.hpp"
#include "db/store/access/accounts.hpp"
#include "db/store/quality_store.hpp"

namespace pftlab {

Records::Records(std::filesystem::path lab_folder, const StoreAddress& address,
                 const SignIn& sign_in)
    : folder(std::move(lab_folder)), database(address), session(sign_in(database)) {
  session.set_lab_rules([lab = folder] { return Settings::read(lab).rules(); });
}

std::filesystem::path Records::spool_folder() const {
  return spool_folder_in(folder, session.simulated());
}

Delivery Records::catch_up() {
  Delivery delivery =
      session.may(Action::add_trial) ? deliver_trials(session, spool_folder()) : Delivery();
  if (!database.is_sqlite() && delivery.problems.empty()) {
    Database station({database.address().file, session.simulated()});
    share_quality_records(station, database);
  }
  try {
    if (delivery.problems.empty()) flag_doubted_studies(session, database);
  } catch (const ClockIsBehind&) {
    // The next thing that the user does will say so, and this is tried again.
  }
  return delivery;
}

void Records::sign(Seen seen, const std::string& amendment, const std::vector<std::string>& pages,
                   bool knows_doubt) {
  flag_doubted_studies(session, database);
  const Settings now = settings();
  sign_stored(
      session, seen, amendment,
      [&](const Study& study, const SignedReport& made, const std::vector<Visit>& earlier) {
        return render_report(
            study, {now.letterhead, pages, earlier, made.interpretation,
                    Signature{made.physician, made.stamp.local(), made.version, made.amendment},
                    find_layout(folder, now.layout)});
      },
      session.simulated() ? std::vector<std::string>() : destination_names(now.exchange),
      knows_doubt);
}

std::string Records::report(const StoredStudy& stored, const std::vector<std::string>& pages,
                            const std::string& layout) {
  const bool is_signed = stored.state >= StudyState::signed_off;
  if (is_signed && layout.empty()) return stored.reports.back().pdf;
  if (stored.state == StudyState::withdrawn)
    throw InputError(phrase("the report of study {} is withdrawn", stored.number));
  const Study study = read_stored(session, stored);
  const Settings now = settings();
  ReportOptions options{now.letterhead,
                        pages,
                        study.earlier,
                        {},
                        {},
                        find_layout(folder, layout.empty() ? now.layout : layout),
                        is_signed};
  if (is_signed) {
    const SignedReport& made = stored.reports.back();
    if (!is_as_signed(study, made.result))
      throw InputError(
          "its numbers are no longer worked out as they were signed, so only the signed report can "
          "be given");
    options.interpretation = made.interpretation;
    options.signature = {made.physician, made.stamp.local(), made.version, made.amendment};
  } else {
    options.interpretation = words_to_sign(stored, study);
  }
  return render_report(study, options);
}

bool is_set_up(const StoreAddress& address) {
  if (!address.postgres.empty()) return true;
  if (!std::filesystem::exists(address.file)) return false;
  Database database(address);
  return has_accounts(database);
}

BackupOutcome back_up_by_schedule(Database& database, const Settings& settings,
                                  const std::stop_token& stop) {
  if (settings.backup_every.count() == 0 || database.address().simulated) return {};
  return back_up_if_due(database, settings.backups, settings.backup_every, system_time(), stop);
}

BackupOutcome back_up_and_prove(Database& database, const Settings& settings,
                                const std::stop_token& stop) {
  BackupOutcome outcome = back_up_by_schedule(database, settings, stop);
  if (settings.backup_every.count() == 0 || database.address().simulated ||
      prove_if_due(database, settings.backups, system_time(), stop).empty())
    return outcome;
  return back_up_by_schedule(database, settings, stop);
}

}  // namespace pftlab
