import QtQuick
import PftLab.Models

Loader {
    focus: true
    source: Lab.reading.isOpen ? "ReadingView.qml" : "QueueView.qml"
}
