#include "db/backup/carry_over.hpp"

#include "db/store/access/accounts.hpp"
#include "db/store/keys/store_key.hpp"
#include "db/store/seals.hpp"
#include "db/store/studies/studies.hpp"
#include "db/store/studies/study_head.hpp"

namespace pftlab {
namespace {

void keep_leavers_out(Database& later, Database& restored, std::vector<Phrase>& news) {
  const auto is_active = [&](const DbRow& login) {
    return !restored.query("SELECT 1 FROM accounts WHERE login = ? AND active = 1", {login.at(0)})
                .empty();
  };
  for (const DbRow& login : later.query("SELECT login FROM accounts WHERE active = 0")) {
    if (!is_active(login)) continue;
    disable_again(restored, login.text(0));
    news.push_back(phrase(is_active(login)
                              ? "The account {} had been disabled. It is the only administrator of "
                                "the backup, so disable it once there is another."
                              : "The account {} stays disabled.",
                          login.text(0)));
  }
}

void keep_later_reports(Database& later, Database& restored, int number, int later_number,
                        std::vector<Phrase>& news) {
  Head head = read_head(restored, number);
  const StoredStudy study = read_study(later, later_number);
  const std::size_t known =
      restored.query("SELECT 1 FROM reports WHERE study = ?", {head.id}).size();
  for (const SignedReport& report : std::span(study.reports).subspan(known))
    insert_report(restored, head.id, report);
  const Phrase words = phrase(
      "Version {} of its report was made after the backup, and is kept. The rest of the study is "
      "as the backup had it.",
      study.reports.size());
  head.state =
      study.reports.back().is_withdrawal() ? StudyState::withdrawn : StudyState::awaiting_reading;
  head.facts.set(fact::kFlagged, words.stored());
  write_head(restored, head);
  news.push_back(phrase("Study {}: {}", number, words));
}

/// So that nothing is sent twice, nor after a later version.
void keep_letters(Database& later, Database& restored, const std::map<int, int>& numbers) {
  for (const DbRow& row :
       later.query("SELECT id, study, version, destination, state, tries, time, utc_offset, "
                   "next_try, problem, withdraws FROM outbox ORDER BY serial")) {
    const auto number = numbers.find(row.whole(1));
    if (number == numbers.end()) continue;
    std::vector<Bound> values(row.begin(), row.end());
    values[1] = number->second;
    restored.query(
        "INSERT INTO outbox VALUES ((SELECT COALESCE(MAX(serial), 0) + 1 FROM outbox), ?, ?, ?, ?, "
        "?, ?, ?, ?, ?, ?, ?) ON CONFLICT (id) DO UPDATE SET state = EXCLUDED.state WHERE "
        "outbox.state <> 'sent' AND EXCLUDED.state IN ('sent', 'replaced')",
        values);
  }
}

}  // namespace

std::vector<Phrase> carry_over(Database& later, Database& restored) {
  std::vector<Phrase> news;
  const char* const origin = "SELECT hash FROM audit WHERE serial = 1";
  if (later.query(origin) != restored.query(origin)) return news;
  restored.transaction([&] {
    keep_leavers_out(later, restored, news);
    const auto recovery = find_slot(later, "");
    const auto length = [](Database& store) {
      return store.query("SELECT audit_count FROM about").at(0).at(0).toLongLong();
    };
    if (recovery && later.key().id() == restored.key().id() &&
        length(later) + 1 >= length(restored))
      write_slot(restored, *recovery);
    const char* const versions =
        "SELECT id, number, (SELECT COUNT(*) FROM reports WHERE study = id) FROM studies";
    std::map<std::string, DbRow> own;
    for (const DbRow& row : restored.query(versions)) own[row.text(0)] = row;
    std::map<int, int> numbers;
    for (const DbRow& row : later.query(versions)) {
      const auto same = own.find(row.text(0));
      if (same == own.end()) continue;
      try {
        if (row.whole(2) > same->second.whole(2))
          keep_later_reports(later, restored, same->second.whole(1), row.whole(1), news);
        numbers[row.whole(1)] = same->second.whole(1);
      } catch (const Damaged&) {
        news.push_back(
            phrase("Study {} was signed again after the backup, but that report cannot be read. "
                   "Tell its receivers before it is amended.",
                   same->second.whole(1)));
      }
    }
    keep_letters(later, restored, numbers);
    if (!news.empty())
      append_audit(restored, {Stamp::at(system_time()), kServiceLogin,
                              std::string(name_of(Action::maintain)), "", in_turn(news).text()});
  });
  return news;
}

}  // namespace pftlab
