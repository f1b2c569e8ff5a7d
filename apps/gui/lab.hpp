#pragma once

#include "apps/gui/administrator/administration.hpp"
#include "apps/gui/administrator/outbox.hpp"
#include "apps/gui/administrator/preferences.hpp"
#include "apps/gui/administrator/safekeeping.hpp"
#include "apps/gui/core/manual.hpp"
#include "apps/gui/engineer/channels.hpp"
#include "apps/gui/engineer/device_finder.hpp"
#include "apps/gui/engineer/error_review.hpp"
#include "apps/gui/engineer/logbook_view.hpp"
#include "apps/gui/engineer/tool_list.hpp"
#include "apps/gui/entrance.hpp"
#include "apps/gui/live/patient_view.hpp"
#include "apps/gui/physician/archive_room.hpp"
#include "apps/gui/physician/cohorts.hpp"
#include "apps/gui/physician/layout_editor.hpp"
#include "apps/gui/physician/past_import.hpp"
#include "apps/gui/physician/reading.hpp"
#include "apps/gui/technician/testing.hpp"
#include "apps/gui/technician/worklist.hpp"

namespace pftlab {

/// Assembles the view models, and gives the screens their way to each.
class Lab : public QObject {
  Q_OBJECT
  QML_ELEMENT
  QML_SINGLETON
  Q_PROPERTY(bool busy READ busy NOTIFY busyChanged)
  Q_PROPERTY(QString version READ version CONSTANT)
  Q_PROPERTY(pftlab::Entrance* entrance READ entrance CONSTANT)
  Q_PROPERTY(pftlab::Preferences* preferences READ preferences CONSTANT)
  Q_PROPERTY(pftlab::Sound* sound READ sound CONSTANT)
  Q_PROPERTY(pftlab::LiveRun* run READ run CONSTANT)
  Q_PROPERTY(pftlab::Training* training READ training CONSTANT)
  Q_PROPERTY(pftlab::Provenance* provenance READ provenance CONSTANT)
  Q_PROPERTY(pftlab::ReportPreview* preview READ preview CONSTANT)
  Q_PROPERTY(pftlab::Equipment* equipment READ equipment CONSTANT)
  Q_PROPERTY(pftlab::ErrorReview* errorReview READ errorReview CONSTANT)
  Q_PROPERTY(pftlab::ToolList* toolList READ toolList CONSTANT)
  Q_PROPERTY(pftlab::Logbook* logbook READ logbook CONSTANT)
  Q_PROPERTY(pftlab::Channels* channels READ channels CONSTANT)
  Q_PROPERTY(pftlab::DeviceFinder* finder READ finder CONSTANT)
  Q_PROPERTY(pftlab::Worklist* worklist READ worklist CONSTANT)
  Q_PROPERTY(pftlab::Testing* testing READ testing CONSTANT)
  Q_PROPERTY(pftlab::PatientView* patient READ patient CONSTANT)
  Q_PROPERTY(pftlab::LayoutEditor* layouts READ layouts CONSTANT)
  Q_PROPERTY(pftlab::ReadingRoom* reading READ reading CONSTANT)
  Q_PROPERTY(pftlab::ArchiveRoom* archive READ archive CONSTANT)
  Q_PROPERTY(pftlab::Cohorts* cohorts READ cohorts CONSTANT)
  Q_PROPERTY(pftlab::PastImport* pastImport READ pastImport CONSTANT)
  Q_PROPERTY(pftlab::Safekeeping* safekeeping READ safekeeping CONSTANT)
  Q_PROPERTY(pftlab::Manual* manual READ manual CONSTANT)
  Q_PROPERTY(pftlab::Outbox* outbox READ outbox CONSTANT)
  Q_PROPERTY(pftlab::Administration* administration READ administration CONSTANT)

 public:
  Lab();
  ~Lab() override;

  bool busy() const { return backstage_.busy(); }
  static QString version();
  Entrance* entrance() { return &entrance_; }
  Preferences* preferences() { return &preferences_; }
  Sound* sound() { return &sound_; }
  LiveRun* run() { return &run_; }
  Training* training() { return &training_; }
  Provenance* provenance() { return &provenance_; }
  ReportPreview* preview() { return &preview_; }
  Equipment* equipment() { return &equipment_; }
  ErrorReview* errorReview() { return &error_review_; }
  ToolList* toolList() { return &tool_list_; }
  Logbook* logbook() { return &logbook_; }
  Channels* channels() { return &channels_; }
  DeviceFinder* finder() { return &finder_; }
  Worklist* worklist() { return &worklist_; }
  Testing* testing() { return &testing_; }
  PatientView* patient() { return &patient_; }
  LayoutEditor* layouts() { return &layouts_; }
  ReadingRoom* reading() { return &reading_; }
  ArchiveRoom* archive() { return &archive_; }
  Cohorts* cohorts() { return &cohorts_; }
  PastImport* pastImport() { return &past_import_; }
  Safekeeping* safekeeping() { return &safekeeping_; }
  Manual* manual() { return &manual_; }
  Outbox* outbox() { return &outbox_; }
  Administration* administration() { return &administration_; }

  Q_INVOKABLE void confirmClock();
  /// Makes again the lists that were worded in another language.
  void reword();
  /// The test that is running, or else any dose that is being given.
  Q_INVOKABLE void stop();

 signals:
  void busyChanged();
  void clockIsBehind();
  void failed(const QString& cause);
  void told(const QString& news);

 protected:
  bool eventFilter(QObject* watched, QEvent* event) override;

 private:
  void show_for_the_practice(int study);

  Backstage backstage_;
  Entrance entrance_{backstage_};
  Preferences preferences_{backstage_};
  Sound sound_;
  LiveRun run_{backstage_, sound_};
  Training training_{backstage_};
  Provenance provenance_{backstage_};
  ReportPreview preview_{backstage_};
  Equipment equipment_{backstage_, run_, training_};
  ErrorReview error_review_{backstage_, equipment_};
  ToolList tool_list_{backstage_, equipment_};
  Logbook logbook_{backstage_, equipment_};
  Channels channels_{backstage_, run_, training_};
  DeviceFinder finder_{backstage_, preferences_};
  Worklist worklist_{backstage_};
  Testing testing_{backstage_, run_, training_, equipment_, provenance_};
  PatientView patient_{backstage_, run_, testing_};
  LayoutEditor layouts_{backstage_};
  ReadingRoom reading_{backstage_, provenance_, preview_};
  ArchiveRoom archive_{backstage_};
  Cohorts cohorts_{backstage_, preview_};
  PastImport past_import_{backstage_};
  Administration administration_{backstage_};
  Safekeeping safekeeping_{backstage_};
  Outbox outbox_{backstage_};
  Manual manual_;
};

}  // namespace pftlab
