pragma ComponentBehavior: Bound
import QtQuick
import PftLab.Controls
import PftLab.Models

// Whether the lab's unattended work goes well, and the backups.
Card {
    Heading { text: qsTr("Status"); size: 1.4 }
    Repeater {
        model: Lab.safekeeping.status

        Banner {
            required property string subject
            required property string finding
            required property bool well

            tone: well ? Tone.Good : Tone.Bad
            text: qsTr("%1: %2").arg(subject).arg(finding)
        }
    }
    Banner { tone: Tone.Open; text: Lab.safekeeping.busy ? qsTr("Working. The lab can go on meanwhile.") : "" }
    Banner {
        tone: Tone.Bad
        text: Lab.safekeeping.damage

        PushButton { text: qsTr("Mend"); enabled: !Lab.safekeeping.busy; onClicked: Lab.safekeeping.mend() }
    }
    Heading { text: qsTr("Backups") }
    Listing {
        label: qsTr("Backups")
        model: Lab.safekeeping.backups
        emptyTitle: qsTr("No backup yet")
        delegate: Entry {
            id: backup

            required property string name
            required property string size

            text: name

            Cell { text: backup.name; fontSizeMode: Text.HorizontalFit; minimumPixelSize: 9 }
            Words { text: backup.size; color: Theme.muted }
        }
    }
    Line {
        PushButton { text: qsTr("Back up now"); onClicked: Lab.safekeeping.backUp() }
        PushButton { text: qsTr("Check the store"); onClicked: Lab.safekeeping.checkStore() }
        PushButton { text: qsTr("New recovery code…"); onClicked: renewal.open() }
    }
    Sheet {
        id: renewal

        title: qsTr("Make a new recovery code")
        action: qsTr("Make it")
        onAccepted: {
            close()
            Lab.entrance.renewRecoveryCode()
        }

        Paragraph { text: qsTr("It opens the backups from now on. Earlier backups still need the earlier code.") }
    }
}
