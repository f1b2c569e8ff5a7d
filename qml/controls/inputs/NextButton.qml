import QtQuick
import PftLab.Models

// The button that Space and the foot switch press.
PushButton {
    id: button

    primary: true
    keyName: qsTr("Space")
    visible: text !== ""
    implicitHeight: Math.round(3 * Theme.em)
    implicitWidth: Math.max(15 * Theme.em, implicitContentWidth + 2 * Theme.em)

    Shortcut {
        sequences: ["Space", Lab.preferences.footSwitch]
        enabled: button.visible && button.enabled
        autoRepeat: false
        onActivated: button.clicked()
    }
}
