#include "apps/services/exchange/imports/archive_import.hpp"

#include "apps/services/exchange/imports/doubtful_visits.hpp"
#include "apps/services/exchange/imports/joining.hpp"
#include "apps/services/exchange/imports/result_files.hpp"
#include "apps/services/exchange/imports/visit_checks.hpp"
#include "daq/recording/text/limits.hpp"
#include "db/backup/store_check.hpp"

namespace pftlab {
namespace {

constexpr std::size_t kVisitsAtOnce = 2000;
constexpr std::size_t kMostNotes = 200;

Patient patient_claimed_by(const PastVisit& visit) {
  const Facts& facts = visit.facts;
  const auto sex = parse_sex(facts.written(fact::kSex));
  return {facts.written(fact::kPatientId), facts.written(fact::kName),
          facts.written(fact::kBirthDate), sex ? std::string(to_string(*sex)) : "",
          parse_group(facts.written(fact::kGroup))};
}

Likeness likeness_under_one_number(const Patient& known, const Identity& claimed) {
  Identity person = known.identity();
  person.id = claimed.id;  // It may be one that was merged.
  return likeness(person, claimed);
}

}  // namespace

Phrase ImportOutcome::summary(bool is_done) const {
  return in_turn({phrase(is_done ? "Visits taken: {}." : "Visits that would be taken: {}.", visits),
                  joined > 0 ? phrase("Of these, {} joined the day's study.", joined) : Phrase(),
                  phrase("Patients: {} new, {} matched, {} in doubt.", new_patients,
                         matched_patients, doubts.size()),
                  known > 0 ? phrase("Here already: {}.", known) : Phrase(),
                  waiting > 0 ? phrase("Waiting for a decision: {}.", waiting) : Phrase(),
                  refusals.empty() ? Phrase() : phrase("Refused: {}.", refusals.size())});
}

ArchiveImport::ArchiveImport(Session& session, Options options)
    : session_(session), options_(std::move(options)) {
  options_.reading.takes_tests |= session.simulated();
  if (options_.is_from_a_device) return;
  session.act(Action::import_archive, "", [&](Database& /*database*/, AuditEntry& entry) {
    entry.detail = (options_.is_dry_run ? "tried " : "began with ") + options_.source;
  });
}

Findings ArchiveImport::findings() {
  return {[this](FoundVisit visit) {
            batch_.push_back(std::move(visit));
            if (batch_.size() == kVisitsAtOnce ||
                batch_.back().pdf.size() * batch_.size() > limits::kDocumentBytes / 2)
              store_batch();
          },
          [this](const Phrase& note) {
            if (outcome_.notes.size() == kMostNotes || std::ranges::count(outcome_.notes, note) > 0)
              return;
            outcome_.notes.push_back(note);
            if (options_.on_note) options_.on_note(note);
          }};
}

void ArchiveImport::read(const std::filesystem::path& file) {
  try {
    const std::size_t before = rows_ + batch_.size();
    read_results(file, options_.reading, findings());
    if (rows_ + batch_.size() == before) throw InputError(file, 0, "holds no visit");
  } catch (const Refused&) {
    throw;
  } catch (const InputError& problem) {
    outcome_.refusals.push_back(words_of(problem));
  }
}

ArchiveImport::Owner ArchiveImport::look_up(Database& database, const Identity& claimed,
                                            const PastVisit& visit) {
  if (const auto key = claimed.id.empty() ? std::nullopt : find_patient_key(database, claimed.id))
    return {*key, read_patient(database, *key)};
  // The file's own numbers tell its people apart, so only those who were here before it can be
  // meant.
  const auto [peers, is_new_day] = born_before_.try_emplace(claimed.birth_date.value_or(Date()));
  for (const std::string& key : is_new_day&& claimed.birth_date
                                    ? born_on(database, *claimed.birth_date)
                                    : std::vector<std::string>())
    peers->second.emplace_back(key, read_patient(database, key));
  for (const auto& [key, known] : peers->second) {
    if (claimed.name.empty()) break;
    if (likeness_under_one_number(known, claimed).is_same())
      return {.key = key,
              .patient = known,
              .doubt = "the name and the date of birth are the same, but not the number"};
  }
  if (claimed.id.empty())
    throw InputError(
        "it has no record number, and no patient here has that name and date of birth");
  if (claimed.name.empty())
    throw InputError(
        phrase("the patient {} is new here, and has no name; add the patient first, or give --set "
               "name=NAME",
               excerpt(claimed.id)));
  return {.patient = patient_claimed_by(visit), .is_new = true};
}

ArchiveImport::Owner& ArchiveImport::owner_of(Database& database, const PastVisit& visit) {
  const Identity claimed = Identity::of(visit.facts);
  const std::string number = case_folded(claimed.id);
  const std::string all = "\n" + person_text(claimed);
  auto found = owners_.find(number);
  if (found == owners_.end()) found = owners_.find(all);
  if (found == owners_.end()) {
    Owner owner = look_up(database, claimed, visit);
    found = owners_.emplace(owner.doubt.empty() ? number : all, std::move(owner)).first;
  }
  Owner& owner = found->second;
  const Likeness alike = likeness_under_one_number(owner.patient, claimed);
  if (alike.verdict == Likeness::Verdict::different)
    throw InputError(phrase("the number {} is that of {}, and the {} differs", excerpt(claimed.id),
                            person_text(owner.patient.identity()), alike.differing->key));
  if (alike.is_same()) return owner;
  return owners_
      .try_emplace(all, Owner{.key = owner.key,
                              .patient = owner.patient,
                              .doubt = "the number is the same, but only a part of the name"})
      .first->second;
}

StoredVisit ArchiveImport::place(Database& database, PastVisit visit, const std::string& order_id) {
  Owner& owner = owner_of(database, visit);
  require_credible(visit, owner.patient);
  const bool is_first = !std::exchange(owner.is_counted, true);
  if (!owner.doubt.empty()) {
    if (is_first)
      outcome_.doubts.push_back(phrase("{} may be {}: {}.", person_text(Identity::of(visit.facts)),
                                       person_text(owner.patient.identity()), owner.doubt));
    ++outcome_.waiting;
    return {std::move(visit), StoredVisit::State::in_doubt, owner.key};
  }
  if (is_first) ++(owner.is_new ? outcome_.new_patients : outcome_.matched_patients);
  if (is_first && owner.is_new && !options_.is_dry_run)
    owner.key = insert_patient(database, owner.patient);
  const bool has_joined = options_.is_from_a_device && !owner.is_new &&
                          join_open_study(session_, owner.patient, visit, order_id);
  ++outcome_.visits;
  outcome_.joined += has_joined ? 1 : 0;
  // The patient's own record says who they are from now on.
  for (const FactInfo* one : FactList{&fact::kPatientId, &fact::kName, &fact::kBirthDate})
    visit.facts.set(*one, "");
  return {std::move(visit), has_joined ? StoredVisit::State::joined : StoredVisit::State::kept,
          owner.key, 0, is_first && owner.is_new};
}

void ArchiveImport::store_batch() {
  if (options_.stop.stop_requested()) throw Stopped();
  if (batch_.empty()) return;
  const auto refuse = [&](const Facts& place, const InputError& problem) {
    outcome_.refusals.push_back(
        InputError(place.source, place.header_line, problem.cause()).words());
  };
  std::vector<std::pair<const FoundVisit*, PastVisit>> settled;
  std::vector<std::string> ids;
  const Date today = session_.now().day();
  for (const FoundVisit& found : batch_) {
    try {
      ids.push_back(
          settled.emplace_back(&found, settled_visit(found, options_.reading, today)).second.id);
    } catch (const InputError& problem) {
      refuse(found.facts, problem);
    }
  }
  session_.act(
      options_.is_from_a_device ? Action::take_messages : Action::import_archive, "",
      [&](Database& database, AuditEntry& entry) {
        for (std::string& id : known_visits(database, ids)) seen_.insert(std::move(id));
        std::vector<StoredVisit> visits;
        for (auto& [found, visit] : settled) {
          try {
            if (seen_.contains(visit.id))
              ++outcome_.known;
            else
              seen_.insert(
                  visits.emplace_back(place(database, std::move(visit), found->order_id)).visit.id);
          } catch (const Refused&) {
            throw;
          } catch (const InputError& problem) {
            refuse(found->facts, problem);
          }
        }
        entry.detail =
            fmt::format("{} {} visits", options_.is_dry_run ? "tried" : "stored", visits.size());
        if (options_.is_dry_run || visits.empty()) return;
        if (outcome_.number == 0)
          outcome_.number =
              begin_import(database, options_.source, session_.account().login, entry.stamp);
        entry.subject = fmt::format("import {}", outcome_.number);
        for (StoredVisit& one : visits) one.import = outcome_.number;
        insert_visits(database, visits);
      });
  rows_ += batch_.size();
  batch_.clear();
  if (options_.progress) options_.progress(rows_);
}

ImportOutcome ArchiveImport::finish() {
  store_batch();
  if (outcome_.number > 0)
    session_.act(options_.is_from_a_device ? Action::take_messages : Action::import_archive,
                 fmt::format("import {}", outcome_.number),
                 [&](Database& database, AuditEntry& entry) {
                   end_import(database, outcome_.number);
                   entry.detail = "finished";
                 });
  return std::move(outcome_);
}

}  // namespace pftlab
