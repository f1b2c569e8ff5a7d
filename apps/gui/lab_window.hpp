#pragma once

#include <QQmlApplicationEngine>
#include <QQuickWindow>
#include <QTranslator>
#include <optional>

namespace pftlab {

class Lab;

/// The lab program's window, as the program, its tests and its benchmark open it.
class LabWindow {
 public:
  /// Needs a QGuiApplication. Throws if the screens cannot be loaded.
  LabWindow();

  QQuickWindow& window() const { return *window_; }
  Lab& lab() const { return *lab_; }

 private:
  void follow_language();

  QStringList languages_;
  QTranslator dialogs_;
  std::shared_ptr<QTranslator> translation_;
  QQmlApplicationEngine engine_;
  QQuickWindow* window_ = nullptr;
  Lab* lab_ = nullptr;
};

}  // namespace pftlab
