#include <random>
#include <thread>

#include "db/backup/mending.hpp"
#include "db/backup/restore.hpp"
#include "db/backup/schedule.hpp"
#include "db/store/keys/key_ring.hpp"
#include "db/store/samples/packed_recording.hpp"
#include "db/store/studies/refiling.hpp"
#include "db/store/studies/study_file.hpp"
#include "tests/store/test_store.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {
using namespace std::chrono_literals;

namespace {

void flip_a_bit_of_a_recording(TestStore& store, int study) {
  const std::string id = open_study(*store.technician, study).trials.at(1).id;
  QByteArray bytes = store.database->query("SELECT recording FROM trials WHERE id = ?", {id})
                         .at(0)
                         .at(0)
                         .toByteArray();
  bytes[bytes.size() / 2] = static_cast<char>(bytes[bytes.size() / 2] ^ 4);
  store.database->query("UPDATE trials SET recording = ? WHERE id = ?", {QVariant(bytes), id});
}

}  // namespace

TEST_CASE_METHOD(TestStore,
                 "One bad bit is named, stops neither backups nor signing, and is mended") {
  const std::filesystem::path backups = folder / "backups";
  sign(finished_study());
  const std::string whole = export_study(*physician, 1, true);
  CHECK(back_up_if_due(*database, {backups}, 24h, system_time()).damage.empty());
  flip_a_bit_of_a_recording(*this, 1);

  const Study study = analyse_stored(open_study(*physician, 1));
  CHECK(study.sections.at(0).result.trials.size() == 2);
  CHECK_THAT(study.interpretation.draft(), Contains("recording 2 of study 1 are damaged"));
  StoredStudy rewritten = open_study(*physician, 1);
  rewritten.draft = "Normal.";
  CHECK_THAT(words_to_sign(rewritten, study),
             Catch::StartsWith("Normal.") && Contains("are damaged"));
  const int next = finished_study("2025-05-02", 3.9);
  sign(next);
  CHECK(earlier_visits(*physician, open_study(*physician, next)).at(0).values.at("FVC") ==
        near(4, 0.01));
  CHECK_THAT(
      text_of(back_up_if_due(*database, {backups}, 24h, system_time() + 25h).damage.at(0).what),
      Contains("recording 2 of study 1"));
  CHECK(backup_status(*database, {backups}, system_time() + 26h).damage.size() == 1);

  CHECK_THROWS_AS(mend_store(*technician, *database, {}), Refused);
  const Mending mending = mend_store(*administrator, *database, latest_backups_first(backups));
  CHECK(mending.mended.size() == 1);
  CHECK(mending.left.empty());
  CHECK(export_study(*physician, 1, true) == whole);
}

TEST_CASE_METHOD(TestStore,
                 "A backup of changes holds only what is new, and restores with those before it") {
  const std::filesystem::path backups = folder / "backups";
  for (int k = 0; k < 8; ++k) sign(finished_study());
  back_up_if_due(*database, {backups}, 24h, system_time());
  sign(finished_study("2025-05-02"));
  back_up_if_due(*database, {backups}, 24h, system_time() + 25h);
  edit_patient(*technician, "V1", {.group = "other_mixed"});
  void_study(*technician, seen(finished_study()), "A test of the rig");
  back_up_if_due(*database, {backups}, 24h, system_time() + 50h);

  const std::vector<std::filesystem::path> files = latest_backups_first(backups);
  REQUIRE(files.size() == 3);
  const Workbench bench(folder.path());
  CHECK(Database({readable(files[1], keys_in(folder.path()), bench)}, Database::ReadOnly())
            .query("SELECT 1 FROM trials")
            .size() == 3);
  const StoreAddress elsewhere{folder / "restored/lab.sqlite"};
  restore(files[0], elsewhere, by_password);
  Database restored(elsewhere);
  Session reader(restored, "physician", kPassword);
  for (const int number : {1, 9, 10})
    CHECK(export_study(reader, number, true) == export_study(*physician, number, true));

  std::filesystem::remove(files[1]);
  CHECK_THROWS_WITH(restore(files[0], elsewhere, by_password), Contains("all earlier changes"));
}

TEST_CASE_METHOD(TestStore, "The backups of a restored store lack nothing") {
  const std::filesystem::path backups = folder / "backups";
  back_up_if_due(*database, {backups}, 24h, system_time());
  sign(finished_study());
  back_up(*database, folder / "by-hand.sqlite");
  restore(folder / "by-hand.sqlite", {folder / "restored/lab.sqlite"}, by_password);
  Database restored({folder / "restored/lab.sqlite"});
  Session worker(restored, "physician", kPassword);
  for (const int day : {1, 2, 3}) {
    order_study(worker, "V1", {}, {});
    back_up_if_due(restored, {backups}, 24h, system_time() + day * 25h);
    const WorkingCopy copy(latest_backups_first(backups).at(0), false, folder.path());
    CHECK(Database(copy.address()).query("SELECT 1 FROM studies").size() == 1U + day);
    CHECK(check_store(copy.address()).empty());
  }
  CHECK(backup_chains(backups).at(0).size() == 3);
}

TEST_CASE_METHOD(TestStore, "A restore only reads its source") {
  namespace fs = std::filesystem;
  sign(finished_study());
  const fs::path medium = folder / "medium";
  back_up(*database, medium / "lab.sqlite");
  fs::permissions(medium / "lab.sqlite", fs::perms::owner_read);
  fs::permissions(medium, fs::perms::owner_read | fs::perms::owner_exec);
  const auto state = [&] {
    return std::tuple(read_file(medium / "lab.sqlite"), fs::last_write_time(medium),
                      fs::last_write_time(medium / "lab.sqlite"));
  };
  const auto before = state();
  const StoreAddress elsewhere{folder / "restored/lab.sqlite"};
  restore(medium / "lab.sqlite", elsewhere, by_password);
  CHECK((state() == before));
  fs::permissions(medium, fs::perms::owner_all);
  Database restored(elsewhere);
  Session reader(restored, "physician", kPassword);
  CHECK_NOTHROW(order_study(reader, "V1", {}, {}));
}

TEST_CASE("The compact form gives back every bit that the released one did") {
  std::mt19937_64 random(GENERATE(1U, 2U, 3U));
  Recording recording{{.keys = {{"note", "Zoë"}}}};
  const std::vector<std::function<double(int)>> kinds{
      [](int k) { return std::round(1e4 * std::sin(k / 50.0)) / 1e4; },
      [&](int) { return static_cast<double>(random() % 65536) * 20 / 65535 - 10; },
      [&](int) { return std::bit_cast<double>(random() >> 2U); },
      [](int k) { return k % 7 == 0    ? -0.0
                         : k % 11 == 0 ? 1e300
                                       : 0.0; },
      [](int k) { return static_cast<double>(static_cast<float>(k) / 3); }};
  for (const auto& kind : kinds) {
    Channel& channel = recording.channels.emplace_back(
        Channel{"c" + std::to_string(recording.channels.size()), {{}, 1.0 / 300}});
    for (int k = 0; k < 1500; ++k) channel.signal.samples.push_back(kind(k));
  }
  const Recording back = unpack(pack(recording), "");
  recording = unpack_text(pack_text(recording), "");
  CHECK(back.text("note") == "Zoë");
  for (std::size_t k = 0; k < kinds.size(); ++k) {
    const auto bits = [](double value) { return std::bit_cast<std::uint64_t>(value); };
    CHECK(std::ranges::equal(back.channels.at(k).signal.samples,
                             recording.channels[k].signal.samples, {}, bits, bits));
    CHECK(back.channels[k].signal.period_s == recording.channels[k].signal.period_s);
  }
}

TEST_CASE_METHOD(TestStore,
                 "Correcting a patient flags each signed study, until a physician has looked") {
  sign(finished_study());
  sign(finished_study("2025-05-02"));
  const std::string pdf = open_study(*physician, 1).reports.at(0).pdf;
  edit_patient(*technician, "V1",
               GENERATE(Patient{.sex = "male"}, Patient{.birth_date = "1950-03-25"}));
  const std::vector<StudyLine> lines = list_studies(*physician, "awaiting-reading", "");
  REQUIRE(lines.size() == 2);
  CHECK_THAT(lines[0].flagged.text(), Contains("became"));

  CHECK_THROWS_AS(uphold_report(*technician, seen(1), "No matter"), Refused);
  uphold_report(*physician, seen(1), "Normal either way");
  sign(2, "The patient's details were corrected");
  CHECK(list_studies(*physician, "awaiting-reading", "").empty());
  CHECK((open_study(*physician, 1).reports.back().pdf == pdf));
  CHECK(open_study(*physician, 2).state == StudyState::amended);
}

TEST_CASE_METHOD(TestStore, "Record numbers that differ in letter case are one patient's") {
  add_patient(*technician, {"h1001", "Virtual one"});
  CHECK_THROWS_WITH(add_patient(*technician, {"H1001", "Virtual one"}),
                    Contains("already a patient 'h1001'"));
  CHECK(open_study(*technician, order_study(*technician, "H1001", {}, {})).patient.record_id ==
        "h1001");
}

TEST_CASE_METHOD(TestStore, "Several sign-ins of one account at once all succeed") {
  std::atomic<int> inside = 0;
  std::vector<std::jthread> rooms(4);
  for (std::jthread& room : rooms) {
    room = std::jthread([&] {
      Database own(address);
      inside += Session(own, "physician", kPassword).account().login == "physician" ? 1 : 0;
    });
  }
  rooms.clear();
  CHECK(inside == 4);
}

}  // namespace pftlab::testing
