// Code generated from the OpenAPI document by `go test -run Types -update`. DO NOT EDIT.
declare namespace API {
  interface Call { answered_chips?: number; callee: Party; caller: Party; cause?: string; duration_s: number; emergency: boolean; ended_chips?: number; id: number; loopback?: Measurement; reason?: string; service_option: number; started_chips: number; state: string; }
  interface CallRequest { caller_id?: string; duration_s?: number; loopback?: boolean; rc?: number; service_option?: number; to: string; }
  interface Capture { bytes: number; dropped: number; duration_s: number; id: number; kind: string; reason?: string; running: boolean; }
  interface CaptureRequest { duration_s?: number; kind: string; }
  interface Cell { calls: number; denied: number; has_home: boolean; radio?: Radio; registered: number; started_chips: number; time_chips: number; }
  interface Channel { ebn0_db: number; forward_gain_db: number; set_point_db: number; walsh: number; }
  interface CodeDomain { power_db: number[]; }
  interface Count { count: number; cure?: string; key: string; what: string; }
  interface DelayProfile { esn?: string; first_chips: number; imsi?: string; imsi_s?: string; meid?: string; power_db: number[]; step_chips: number; time_chips: number; tmsi?: string; }
  interface Enrolment { mdn?: string; name?: string; }
  interface Equipment { items: EquipmentEntry[]; total: number; }
  interface EquipmentEntry { id: string; list: string; note?: string; software_version?: string; }
  interface EquipmentStatus { status: string; }
  interface Event { esn?: string; event: string; imsi?: string; imsi_s?: string; level: string; meid?: string; message?: Message; node: string; reason?: string; seq: number; text: string; time_chips: number; tmsi?: string; values?: Record<string, number>; }
  interface Field { bits: string; meaning?: string; name: string; value: string; }
  interface FrameCount { errors: number; frames: number; }
  interface Handset { attempts?: number; equipment_status?: string; esn?: string; has_meid: boolean; id: string; imsi?: string; imsi_s?: string; last_seen_chips: number; mdn?: string; meid?: string; meid_validated: boolean; mob_p_rev: number; next_wake_chips?: number; pesn?: string; pgslot: number; reason?: string; registered_chips?: number; signal?: Signal; slot_cycle_s: number; state: string; subscriber?: Subscriber; tmsi?: string; }
  interface Health { status: string; time_chips: number; }
  interface Identity { esn?: string; imsi?: string; imsi_s?: string; meid?: string; tmsi?: string; }
  interface Measurement { delay_frames: number; forward: FrameCount; locked: boolean; reverse: FrameCount; shift_bits: number; }
  interface Message { hex: string; name: string; protocol: string; to: string; }
  interface Note { row?: number; text: string; }
  interface Party { channel?: Channel; esn?: string; forward?: FrameCount; imsi?: string; imsi_s?: string; meid?: string; number: string; rc?: number; reverse?: FrameCount; tmsi?: string; }
  interface Problem { error: string; }
  interface Quality { callee: Reading[]; caller: Reading[]; }
  interface Radio { accesses: number; band_class: number; channel: number; clock: string; connected: boolean; cpu_headroom: number; driver: string; faults: Count[]; forward_hz: number; locked: boolean; losses: Count[]; name: string; nid: number; p_rev: number; pilot_pn: number; repeats: number; reverse_hz: number; sid: number; transmit_margin_s: number; transmitting: boolean; }
  interface Reached { answered_in_s: number; esn?: string; imsi?: string; imsi_s?: string; meid?: string; tmsi?: string; }
  interface Reading { ebn0_db: number; forward: FrameCount; forward_gain_db: number; reverse: FrameCount; set_point_db: number; time_chips: number; walsh: number; }
  interface Report { added: number; dry_run: boolean; rows: number; unchanged: number; updated: number; warning_count: number; warnings: Note[]; }
  interface SMS { accepted_chips: number; ended_chips?: number; expires_chips: number; from: string; id: number; part: number; parts: number; reason?: string; report: boolean; state: string; text: string; to: string; }
  interface SMSRequest { from?: string; text: string; to: string; wait_s?: number; }
  interface SentSMS { parts: number; reason?: string; state: string; to: string; }
  interface Signal { delay_chips: number; ebn0_db: number; freq_hz: number; time_chips: number; }
  interface Spectrum { forward_dbfs: number[]; reverse_dbfs: number[]; span_hz: number; }
  interface Status { esn?: string; imsi?: string; imsi_s?: string; meid?: string; terminal?: Terminal; tmsi?: string; }
  interface Subscriber { esn: string; has_a_key: boolean; imsi: string; mdn: string; meid: string; name: string; }
  interface SubscriberChange { a_key?: string; esn?: string; imsi?: string; mdn?: string; meid?: string; name?: string; }
  interface Subscribers { items: Subscriber[]; total: number; }
  interface Terminal { mob_firm_rev: number; mob_mfg_code: number; mob_model: number; mob_p_rev: number; scm: number; service_options: number[]; slot_cycle_index: number; }
  interface Routes {
    "DELETE /calls/{id}": { body: never; answer: Call };
    "DELETE /captures/{id}": { body: never; answer: Capture };
    "DELETE /equipment/{list}/{id}": { body: never; answer: EquipmentEntry };
    "DELETE /subscribers/{mdn}": { body: never; answer: Subscriber };
    "GET /call-records": { body: never; answer: Call[] };
    "GET /calls": { body: never; answer: Call[] };
    "GET /calls/{id}": { body: never; answer: Call };
    "GET /calls/{id}/quality": { body: never; answer: Quality };
    "GET /captures": { body: never; answer: Capture[] };
    "GET /captures/{id}/file": { body: never; answer: Blob };
    "GET /cell": { body: never; answer: Cell };
    "GET /cell/code-domain": { body: never; answer: CodeDomain };
    "GET /cell/delay-profile": { body: never; answer: DelayProfile };
    "GET /cell/spectrum": { body: never; answer: Spectrum };
    "GET /equipment": { body: never; answer: Equipment };
    "GET /equipment/export": { body: never; answer: Blob };
    "GET /equipment/status/{id}": { body: never; answer: EquipmentStatus };
    "GET /events": { body: never; answer: Event[] };
    "GET /events/stream": { body: never; answer: Blob };
    "GET /handsets": { body: never; answer: Handset[] };
    "GET /health": { body: never; answer: Health };
    "GET /messages/{protocol}/{hex}": { body: never; answer: unknown };
    "GET /messages/{protocol}/{hex}/fields": { body: never; answer: Field[] };
    "GET /sms": { body: never; answer: SMS[] };
    "GET /subscribers": { body: never; answer: Subscribers };
    "GET /subscribers/export": { body: never; answer: Blob };
    "PATCH /subscribers/{mdn}": { body: SubscriberChange; answer: Subscriber };
    "POST /calls": { body: CallRequest; answer: Call };
    "POST /captures": { body: CaptureRequest; answer: Capture };
    "POST /captures/{id}/stop": { body: never; answer: Capture };
    "POST /equipment": { body: EquipmentEntry; answer: EquipmentEntry };
    "POST /equipment/import": { body: Blob; answer: Report };
    "POST /handsets/{handset}/challenge": { body: never; answer: Reached };
    "POST /handsets/{handset}/count-update": { body: never; answer: Reached };
    "POST /handsets/{handset}/enrol": { body: Enrolment; answer: Subscriber };
    "POST /handsets/{handset}/page": { body: never; answer: Reached };
    "POST /handsets/{handset}/register": { body: never; answer: Identity };
    "POST /handsets/{handset}/ssd-update": { body: never; answer: Reached };
    "POST /handsets/{handset}/status": { body: never; answer: Status };
    "POST /session": { body: never; answer: { } };
    "POST /sms": { body: SMSRequest; answer: SentSMS };
    "POST /subscribers": { body: SubscriberChange; answer: Subscriber };
    "POST /subscribers/import": { body: Blob; answer: Report };
  }
}
