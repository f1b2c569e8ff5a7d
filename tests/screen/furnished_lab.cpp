#include "tests/screen/furnished_lab.hpp"

#include <QDate>

#include "apps/services/station/training_lab.hpp"
#include "daq/recording/files.hpp"

namespace pftlab::testing {
namespace {

std::optional<std::filesystem::path> lab_of_today() {
  const QString folder = qEnvironmentVariable("PFTLAB_FURNISHED");
  if (folder.isEmpty()) return std::nullopt;
  return (folder + '/' + QDate::currentDate().toString(Qt::ISODate)).toStdString();
}

}  // namespace

bool furnish_lab_to_copy() {
  const auto lab = lab_of_today();
  if (!lab) return false;
  std::filesystem::remove_all(*lab);
  std::filesystem::create_directories(lab->parent_path());
  furnish_training_lab(*lab, [](double /*share*/) {});
  return true;
}

void copy_furnished_lab() {
  const auto lab = lab_of_today();
  const std::filesystem::path own = training_folder(home_folder());
  if (lab && std::filesystem::exists(*lab) && !std::filesystem::exists(own))
    std::filesystem::copy(*lab, own, std::filesystem::copy_options::recursive);
}

}  // namespace pftlab::testing
