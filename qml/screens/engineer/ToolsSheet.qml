pragma ComponentBehavior: Bound
import QtQuick
import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

// The register, whose values no check asks for again.
Sheet {
    id: sheet

    title: qsTr("Syringes and gases")
    ems: 74
    action: qsTr("Enter it")
    ready: serial.text.trim() !== ""
    onAccepted: {
        Lab.toolList.certify(serial.text, quantity.current, value.text, expires.text)
        value.text = ""
    }

    Listing {
        label: qsTr("The register")
        model: Lab.toolList.tools
        emptyTitle: qsTr("The register is empty")
        Layout.preferredHeight: 21 * Theme.em
        delegate: Entry {
            id: entry

            required property string serial
            required property string values
            required property string expiry
            required property int tone

            text: serial + ", " + expiry

            TwoLines { first: entry.serial; second: entry.values }
            Mark { tone: entry.tone }
            Cell { ems: 12; text: entry.expiry }
            PushButton { text: qsTr("Retire"); Accessible.name: qsTr("Retire %1").arg(entry.serial); onClicked: Lab.toolList.retire(entry.serial) }
        }
    }
    Note { text: qsTr("Enter a cylinder once for each gas in it. The latest tool that has not expired is used.") }
    Line {
        Field { id: serial; label: qsTr("Serial number") }
        Choice {
            id: quantity

            label: qsTr("What is certified")
            options: Lab.toolList.quantities
            Layout.preferredWidth: 26 * Theme.em
            onChosen: place => current = place
        }
        Field { id: value; label: qsTr("Its value"); onAccepted: sheet.accept() }
        Field { id: expires; label: qsTr("Expires on"); hint: qsTr("YYYY-MM-DD"); onAccepted: sheet.accept() }
    }
}
