pragma ComponentBehavior: Bound
import QtQuick
import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

// Each study in doubt, with and without the error that the engineer states.
Sheet {
    title: qsTr("What the gain error did")
    ems: 66
    action: qsTr("State this error")
    onAboutToShow: error.text = Lab.errorReview.measured
    onAccepted: Lab.errorReview.state(error.text)

    Note { text: qsTr("The error may have begun at any time since the check last passed, so each true value lies between the two. A physician decides whether to take the correction.") }
    Field { id: error; label: qsTr("The sensor read too high by (%)") }
    Listing {
        label: qsTr("Studies in doubt")
        model: Lab.errorReview.effects
        emptyTitle: qsTr("State the error to see each study")
        Layout.preferredHeight: 22 * Theme.em
        delegate: Entry {
            id: entry

            required property string study
            required property string values
            required property string outcome
            required property int tone

            text: study + ". " + outcome

            Mark { tone: entry.tone }
            TwoLines { first: entry.study; remark: entry.outcome; second: entry.values }
        }
    }
}
