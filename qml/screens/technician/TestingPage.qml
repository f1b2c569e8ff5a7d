import QtQuick
import PftLab.Models

Loader {
    focus: true
    source: Lab.testing.isOpen ? "StudyView.qml" : "WorklistView.qml"
}
