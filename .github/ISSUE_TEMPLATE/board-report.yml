name: Board report
description: Tell us what happened on real hardware, whether it worked or not
title: "Board report: "
body:
  - type: input
    id: board
    attributes:
      label: Board
      description: Its name and revision, and the hasy bitstream command that you ran.
    validations:
      required: true
  - type: textarea
    id: report
    attributes:
      label: Self-test report
      description: >-
        Run `hasy selftest --link LINK --report report.json` and drop the file here. It is written
        even if no board answers, and has no user name or path of yours. The test is loud, so take
        headphones off.
    validations:
      required: true
  - type: textarea
    id: seen
    attributes:
      label: What you saw and heard
      description: Does LED 0 blink? How is it wired? If the build failed, add its report.txt or its error.
