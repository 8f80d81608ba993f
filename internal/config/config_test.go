package config

import (
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
)

func TestTheTemplateIsTheDefault(t *testing.T) {
	for _, text := range []string{"", Template} {
		if got, err := Parse(text); err != nil || !reflect.DeepEqual(got, Default()) {
			t.Errorf("%+v, %v", got, err)
		}
	}
	cell := Default().Cell
	if cell.MCC.String() != "001" || cell.IMSI1112.String() != "01" || cell.PRev != 6 {
		t.Errorf("the default is not the test network: %+v", cell)
	}
}

func TestTheTemplateShowsEveryKey(t *testing.T) {
	for _, key := range keysOf(reflect.TypeFor[File](), "") {
		last := key[strings.LastIndex(key, ".")+1:]
		if !strings.Contains(Template, last+" = ") && !strings.Contains(Template, "["+key) {
			t.Errorf("%s is missing", key)
		}
	}
}

func TestKeysLieOverDefaults(t *testing.T) {
	got, err := Parse("[cell]\npilot_pn =\u00a00\n[[virtual.handset]]\nimsi = '001 01 2025550199'\nmeid = 'af 012345 0abcde c'\nebn0_db = 0")
	if err != nil {
		t.Fatal(err)
	}
	h := got.Virtual.Handsets[0]
	if got.Cell.PilotPN != 0 || got.Cell.Channel != 384 || len(got.Virtual.Handsets) != 1 ||
		h.Kind != MEIDHandset || h.ESN.String() != "8016B128" || *h.EbN0DB != 0 || *h.ForwardSNRDB != 15 {
		t.Errorf("%+v", got)
	}
	if got, err := Parse("[virtual]\nhandset = []"); err != nil || len(got.Virtual.Handsets) != 0 {
		t.Errorf("an empty list gave %+v, %v", got.Virtual, err)
	}
}

func TestPeriodsBecomeTheirAirCodes(t *testing.T) {
	for period, want := range map[Seconds]int{0: 0, 12: 29, 34: 35, 1860: 58, 199000: 85} {
		if got := (Cell{RegistrationPeriod: period}).RegPrd(); got != want {
			t.Errorf("%v s: REG_PRD %d, want %d", period, got, want)
		}
	}
	file := Default()
	if got := file.Cell.RegPrd(); got != 48 || file.Access.AccTmo() != 3 || Seconds(5.12).SlotCycleIndex() != 2 {
		t.Errorf("REG_PRD %v, ACC_TMO %d", got, file.Access.AccTmo())
	}
}

func TestFaultsNameTheirCause(t *testing.T) {
	const handset = "[[virtual.handset]]\nimsi = '001012025550199'\n"
	for text, want := range map[string]string{
		"\n[cell]\npilot_nn = 3":                        `line 3: unknown key "cell.pilot_nn"; the nearest is "cell.pilot_pn"`,
		"[cell]\npam_sz = 3":                            `the nearest is "access.pam_sz"`,
		"[cell]\nregistration_period = 30":              `the nearest is "cell.registration_period_s"`,
		"[acess]\npam_sz = 3":                           `the nearest is "access"`,
		"[cell]\nchannel = 320":                         "cell.channel: channel 320 is not valid in band class 0",
		"[cell]\npilot_pn = 512":                        "cell.pilot_pn: 512 is not within 0 to 511",
		"[cell]\nsid = 'x'":                             "line 2",
		"[cell]\nsid = '7'":                             "takes a whole number, without quotes",
		"[api]\ntoken = s3cret":                         "line 2, which has a token",
		"[[virtual.handset]]\na_key = 0123456789ABCDEF": "line 2, which has an A-key",
		"[cell]\nmcc = 001":                             "put identities in quotes",
		"[cell]\nmcc = “001”":                           "straight quotes",
		"[cell]\nidentity = 'imsi+meid'":                "needs p_rev = 11",
		"[cell]\nmax_slot_cycle_s = 2":                  "not a slot cycle",
		"[cell]\nmax_slot_cycle_s = nan":                "not a slot cycle",
		"[access]\nwindow_chips = 32":                   "less than the 64 chips",
		handset:                                         "esn: is missing",
		handset + "meid='AF0123450ABCDED'":              "check digit",
		handset + "esn='1234ABCD'\nkind='x'":            `"x" is not one of`,
	} {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func checkParse(t *testing.T, text string) {
	if file, err := Parse(text); err == nil && (file.Cell.RegPrd() > 85 || file.Access.AccTmo() < 0 || file.Access.AccTmo() > 15) {
		t.Errorf("%q gave a value that its field cannot hold", text)
	}
}

func TestDamagedFilesAreRefusedOrSound(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		text := []byte(Template)
		text[random.IntN(len(text))] = "0123456789-.\"[]=\n#"[random.IntN(18)]
		checkParse(t, string(text))
	}
}

func FuzzParse(f *testing.F) {
	f.Add(Template)
	f.Add("[cell]\nregistration_period_s = 1e5\n[access]\ntimeout_s = 1.36")
	f.Fuzz(checkParse)
}
