import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

ColumnLayout {
    spacing: Theme.gap

    WiringCard { id: card }
    DeviceSheet { id: device }
    Line {
        Note {
            text: Lab.entrance.simulated ? qsTr("The virtual lab needs no wiring. This is how a real lab's is written.")
                                         : qsTr("After a change, the sensors' checks fall due.")
        }
        PushButton { text: qsTr("Add a device…"); enabled: Lab.preferences.wiringDraft === ""; onClicked: device.open() }
        PushButton { text: qsTr("Drop the changes"); visible: Lab.preferences.wiringDraft !== ""; onClicked: Lab.preferences.wiringDraft = "" }
        PushButton {
            text: qsTr("Save the wiring")
            primary: true
            enabled: !Lab.entrance.simulated
            onClicked: Lab.preferences.saveWiring(card.text)
        }
    }
}
