#include "daq/recording/formats/writer.hpp"
#include "models/signal/statistics.hpp"
#include "models/words/parse.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/shared_data.hpp"
#include "tests/support/synthetic.hpp"

namespace pftlab::testing {
namespace {

Recording read(const std::string& text, const ReadOptions& options = {}) {
  return read_recordings(TextLines::from_text("in.csv", text), options).at(0);
}

std::string widened(std::string_view ascii, bool big_endian) {
  std::string bytes;
  for (const char c : ascii) bytes += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return bytes;
}

constexpr const char* kClean =
    "# pressure_kPa: 99.4\ntime_s,flow_L_s\n0.00,0.5\n0.01,-1.25\n0.02,2\n";

}  // namespace

TEST_CASE("A recording reads the same however it was saved") {
  const std::string text = GENERATE(
      as<std::string>(), kClean, std::string("\uFEFF") + kClean,
      "\xFF\xFE" + widened(kClean, false), "\xFE\xFF" + widened(kClean, true),
      widened(kClean, false),
      "# pressure_kPa: 99.4\r\ntime_s,flow_L_s\r\n0.00,0.5\r\n0.01,-1.25\r\n0.02,2\r\n\x1A",
      "# pressure_kPa: 99.4\rtime_s,flow_L_s\r0.00,0.5\r0.01,-1.25\r0.02,2",
      "# pressure_kPa: 99,4;\nTIME_S;FLOW_L_S\n0;0,5\n;\n0,01;-1,25\n\n0,02;2\n",
      "# Pressure_KPA: 99.4\t\ntime_s\tflow_L_s\t\n0\t0.5\t\n0.01\t-1.25\t\n0.02\t+2\t\n",
      "# pressure_kPa: 99.4\n time_s   flow_L_s\n 0  0.5\n 0.01  \u22121.25\n 0.02  2e0\n",
      "\"# pressure_kPa: "
      "99,4\",\"\"\n\"time_s\",\"flow_L_s\"\n\"0\",\"0,5\"\n\"0,01\",\"-1,25\"\n\"0,02\",\"2\"\n",
      "Fl\xFC"
      "sse, export 3\n\nsep=;\n# pressure_kPa: 99.4\nFlow (mL/s);Remark;Time "
      "(ms)\n500;;0\n-1250;cough;10\n2000;;20\n",
      "# pressure_kPa: 99.4\nTime;Flow\nms;[mL/s]\n0;500\n10;-1250\n20;2000\n",
      "# pressure_kPa: 99.4\ntime_s,flow_L_s\ns,L/s\n0,0.5\n0.01,-1.25\n0.02,2\n",
      "Flow\n# pressure_kPa: 99.4\ntime_s,flow_L_s\n0,0.5\n0.01,-1.25\n0.02,2\n",
      "# pressure_kPa: 99.4\n# rate_Hz: 100\nflow_L_s\n0,5\n-1,25\n2\n",
      "# pressure_kPa: 99.4\n# expiration: "
      "negative\ntime_s,flow_L_s\n0,-0.5\n0.01,1.25\n0.02,-2\n");
  INFO(text);
  const Recording recording = read(text);
  CHECK(recording.required(fact::kPressure) == 99.4);
  CHECK(recording.raw("flow_L_s").samples == std::vector{0.5, -1.25, 2.0});
  CHECK(recording.raw("flow_L_s").period_s == near(0.01, 1e-12));
}

TEST_CASE("A bad recording is refused with its file, line and cause") {
  const std::string head = "time_s,flow_L_s\n0.00,1.0\n";
  const auto [text, message] = GENERATE_COPY(table<std::string, std::string>({
      {"", "line 1: the file is empty"},
      {"# test: forced\n", "line 1: the file ends before its header"},
      {"time_s,flow_L_s\n", "line 1: the file ends without samples"},
      {"time_s,flow_L_s\ns,mL/s\n0,1\n", "line 2: time_s 's' is not a number"},
      {"time_s;volume_mL\n0;980\n0,01;1,020\n", "line 3: volume_mL has a thousands separator"},
      {head + "0.01", "line 3: the file is cut off"},
      {head + "0.01,\n0.02,1\n", "line 3: flow_L_s is empty"},
      {head + "0.01,abc\n", "line 3: flow_L_s 'abc' is not a number"},
      {"time_s,flow_L_s\n#DIV/0!,1\n0.01,1\n", "line 2: time_s '#DIV/0!' is not a number"},
      {head + "0.01,nan\n", "line 3: flow_L_s 'nan' is not a number"},
      {head + "0.01,1e200\n", "line 3: flow_L_s 1e+200 is beyond"},
      {head + "0.01,-1.732.865\n",
       "line 3: flow_L_s '-1.732.865' is not a number; save it without thousands"},
      {head + "0,01,1,5\n", "line 3: the row has 4 cells"},
      {head + "0.01,\"1,234\"\n", "line 3: flow_L_s '1,234' is ambiguous"},
      {head + "0.01,\"1\n", "line 3: a quotation mark is never closed"},
      {head + "0.01,1\n0.01,1\n", "line 4: time_s goes from 0.01 to 0.01"},
      {head + "0.01,1\n0.02,1\n0.5,1\n",
       "line 5: time_s goes from 0.02 to 0.5: samples are missing"},
      {head + "10,1\n20,1\n", "line 3: samples are 10 s apart"},
      {"flow_L_s\n1\n2\n", "line 1: the column time_s is missing"},
      {"a,b\n1,2\n", "line 1: no header row"},
      {"time_s,flow,flow_mL_s\n0,1,1\n", "line 1: both 'flow' and 'flow_mL_s'"},
      {"# sex: male\n# sex: female\n" + head + "0.01,1\n", "line 2: sex was already given"},
      {"PK\x03\x04xyz", "is a spreadsheet"},
      {"<ndd><Patients>", "line 1: the XML is cut short"},
      {"[Header]\nType=VT\n[Data]\n0\n1\n", "line 1: [Header] must give Type and Freq"},
      {"[Header]\nType=VT\nFreq=100\n[Data]\n0\nx\n", "line 6: the sample 'x' is not a number"},
  }));
  CHECK_THROWS_WITH(read(text), Contains("in.csv: " + message));
}

TEST_CASE("A file cut inside its last number is noticed") {
  std::string text = "# rate_Hz: 100\nflow_L_s\n";
  for (int k = 0; k < 20; ++k) text += "1.2345\n";
  CHECK(read(text + "1.2345").raw("flow_L_s").size() == 21);
  CHECK_THROWS_WITH(read(text + "1.23"), Contains("line 23: the file is cut off"));
}

TEST_CASE("A key is blamed on its own line, and a setting replaces it") {
  const std::string text = "# a: 1\n# pressure_kPa: 994\ntime_s,flow_L_s\n0,1\n0.01,1\n";
  CHECK_THROWS_WITH(read(text).required(fact::kPressure),
                    Contains("line 2: pressure_kPa 994 is outside"));
  CHECK_THROWS_WITH(read(text).required(fact::kWeight),
                    Contains("line 3: the key weight_kg is missing"));
  CHECK(read(text, {{{"pressure_kPa", "99"}}}).required(fact::kPressure) == 99);
}

TEST_CASE("A lost sample is bridged, with a notice") {
  const Recording recording =
      read("time_s,volume_L\n0,0\n0.01,1\n0.03,3\n0.04,4\n0.05,5\n0.06,6\n0.07,7\n");
  CHECK(recording.raw("volume_L")[2] == near(2, 1e-9));
  CHECK(recording.notices.size() == 1);
}

TEST_CASE("A long recording survives writing and reading") {
  const Recording made = with_keys(BoxRun().recording(), {{"comment", "naïve; \"quoted\": text"}});
  const std::string text = to_text(made);
  const Recording again = read(text);
  CHECK(to_text(again) == text);
  CHECK(again.raw("box_kPa").at(30) == near(made.raw("box_kPa").at(30), 1e-8));
}

TEST_CASE("Dates are read in their usual spellings, and never guessed") {
  CHECK(to_string(parse_date(GENERATE("1961-03-25", "1961/3/25", "19610325", "25.03.1961",
                                      "25/03/1961", "03/25/1961", "25 Mar 1961", "March 25th, 1961",
                                      "1961-03-25T09:30:00", "19610325093000", "25. März 1961"))) ==
        "1961-03-25");
  CHECK_THROWS_WITH(parse_date("03/04/1961"), Contains("day or the month first"));
  CHECK_THROWS_WITH(parse_date("25.03.61"), Contains("four digits"));
  CHECK_THROWS_WITH(parse_date("1961-02-30"), Contains("calendar"));
}

TEST_CASE("A CSV cell is never a formula") {
  const auto cell = [](std::string_view text) {
    std::string row;
    append_csv_cell(row, text);
    return row;
  };
  CHECK(cell("=SUM(A1)") == "'=SUM(A1)");
  CHECK(cell("\r=1+1") == "\"'\r=1+1\"");
  CHECK(cell("-1.5") == "-1.5");
  CHECK(cell("a \"b\", c") == R"("a ""b"", c")");
}

TEST_CASE("Another code page, and an ambiguous date, are read once they are named") {
  const std::string text = "# name: \xA3ukasz\n# birth_date: 03/04/1961\n" + std::string(kClean);
  CHECK_THAT(text_of(read(text).notices.at(0)), Contains("--encoding"));
  CHECK(read_recordings(TextLines::from_text("", text, "CP1250")).at(0).text("name") == "Łukasz");
  CHECK_THROWS_WITH(TextLines::from_text("", text, "CP0"), Contains("is not an encoding"));
  CHECK_THROWS_WITH(read(text).date(fact::kBirthDate), Contains("date_order=day-first"));
  CHECK(read(text, {{{"date_order", "day-first"}}}).text("birth_date") == "1961-04-03");
  CHECK(read(text, {{{"date_order", "Month first"}}}).text("birth_date") == "1961-03-04");
  CHECK_THROWS_WITH(parse_date("03/25/1961", DateOrder::day_first), Contains("calendar"));
}

TEST_CASE("Every public signal file in text can be read") {
  NEEDS_SHARED_DATA();
  const std::map<std::string, std::string> headless{{"ukb-example/", "uk-biobank"},
                                                    {"body-box/", "bodystik"},
                                                    {"syringe/calib", "sensor-row"},
                                                    {"syringe/verif", "sensor-row"}};
  std::size_t count = 0;
  for (const std::filesystem::path& file :
       std::filesystem::recursive_directory_iterator(shared("recordings"))) {
    const std::string name = file.lexically_relative(shared("recordings"));
    if (is_directory(file) || file.filename() == "expected.csv" || name.ends_with(".md") ||
        name.ends_with(".mat") || name.starts_with("interchange/") ||
        name.starts_with("result-tables/"))
      continue;
    INFO(name);
    ReadOptions options;
    for (const auto& [start, profile] : headless) {
      if (name.starts_with(start)) options.profile = find_profile(profile);
    }
    if (options.profile && options.profile->one_row) options.overrides = {{"rate_Hz", "330"}};
    for (const Recording& recording : read_recordings(file, options)) {
      CHECK(recording.channels.at(0).signal.size() > 100);
      CHECK(spread(recording.channels.at(0).signal.samples) > 0.01);
      ++count;
    }
  }
  CHECK(count == 52 + 3 + 65 + 5 + 1 + 8 + 3 + 3);
}

}  // namespace pftlab::testing
