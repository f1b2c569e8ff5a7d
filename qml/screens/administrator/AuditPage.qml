import QtQuick
import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

Card {
    Component.onCompleted: Lab.administration.readAudit("")

    Line {
        Heading { text: qsTr("Audit trail"); size: 1.4 }
        Field {
            hint: qsTr("Only about, such as: study 12")
            Layout.fillWidth: false
            Layout.preferredWidth: 22 * Theme.em
            onAccepted: Lab.administration.readAudit(text)
        }
    }
    Listing {
        label: qsTr("Audit trail")
        model: Lab.administration.audit
        emptyTitle: qsTr("No entry is about that")
        delegate: Entry {
            id: entry

            required property string time
            required property string login
            required property string what
            required property string subject
            required property string detail

            text: `${time} ${login} ${what} ${subject} ${detail}`

            Cell { ems: 14; text: entry.time; color: Theme.muted }
            Cell { ems: 9; text: entry.login }
            Cell { ems: 18; text: entry.what }
            Cell { ems: 11; text: entry.subject }
            Paragraph { visible: true; text: entry.detail; color: Theme.muted; maximumLineCount: 3; elide: Text.ElideRight }
        }
    }
}
