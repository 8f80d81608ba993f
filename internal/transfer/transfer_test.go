package transfer

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/cdma1x/cdma1x/internal/store"
	"github.com/cdma1x/cdma1x/internal/testenv"
	"github.com/cdma1x/cdma1x/l3/ident"
)

type importFunc func(*store.DB, io.Reader, Options) (Report, error)

func open(t testing.TB) *store.DB {
	t.Helper()
	db, err := store.Open(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = db.Close() })
	return db
}

func mustImport(t testing.TB, run importFunc, db *store.DB, text string, options Options) Report {
	t.Helper()
	report, err := run(db, strings.NewReader(text), options)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func export(t *testing.T, db *store.DB) (subscribers, equipment string) {
	t.Helper()
	var s, e bytes.Buffer
	_, subscribersErr := ExportSubscribers(db, &s)
	_, equipmentErr := ExportEquipment(db, &e)
	if err := errors.Join(subscribersErr, equipmentErr); err != nil {
		t.Fatal(err)
	}
	return s.String(), e.String()
}

const (
	someSubscribers = "IMSI,MDN,MEID,ESN,Name,A-Key\n" +
		"001012025550123,+1 (202) 555-0145,293608736500703710,,=1+1,0123456789ABCDEF\n" +
		"0025550124,0146,,80123E45,\"Zoë, \"\"B\"\"\",\n" +
		"'1012025550125,147,99000400000001,,,\n"
	someEquipment = "List,First,Last,SVN,Note\nBlock,af0123450abcde,,,@stolen\ngrey,01234500000000,01234500999999,7,\nallow,A1000000000000..A1000000FFFFFF\nblock,3520990017614823\n"
)

func TestExportsImportBackUnchanged(t *testing.T) {
	db, other := open(t), open(t)
	mustImport(t, ImportSubscribers, db, someSubscribers, Options{})
	mustImport(t, ImportEquipment, db, someEquipment, Options{})
	subscribers, equipment := export(t, db)
	if want := "\ufeffimsi,mdn,meid,esn,name\r\n'001012025550123,'12025550145,AF0123450ABCDE,,'=1+1\r\n" +
		"'0025550124,'0146,,'80123E45,\"Zoë, \"\"B\"\"\"\r\n'1012025550125,'147,'99000400000001,,\r\n"; subscribers != want {
		t.Errorf("%q", subscribers)
	}
	if want := "\ufefflist,id,software_version,note\r\nallow,A1000000000000..A1000000FFFFFF,,\r\nblock,AF0123450ABCDE,,'@stolen\r\n" +
		"block,'35209900176148,'23,\r\ntrack,'01234500000000..01234500999999,'07,\r\n"; equipment != want {
		t.Errorf("%q", equipment)
	}
	mustImport(t, ImportSubscribers, other, subscribers, Options{})
	mustImport(t, ImportEquipment, other, equipment, Options{})
	if s, e := export(t, other); s != subscribers || e != equipment {
		t.Errorf("came back as %q and %q", s, e)
	}
	s, e := mustImport(t, ImportSubscribers, db, subscribers, Options{}), mustImport(t, ImportEquipment, db, equipment, Options{})
	if s.Unchanged != 3 || e.Unchanged != 4 {
		t.Errorf("into the same store: %+v, %+v", s, e)
	}
}

func TestAFaultImportsNothing(t *testing.T) {
	db := open(t)
	mustImport(t, ImportSubscribers, db, someSubscribers, Options{})
	subscribers, equipment := export(t, db)
	check := func(run importFunc, head string, faults map[string]string) {
		for row, want := range faults {
			_, err := run(db, strings.NewReader("Title\n"+head+"\n\n"+row), Options{IMSIPrefix: "04207"})
			if !errors.Is(err, store.ErrInvalid) || !strings.Contains(err.Error(), "row 5: ") || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "FEDCBA") {
				t.Errorf("%s: %v, want %q", row, err, want)
			}
		}
	}
	check(ImportSubscribers, "imsi;mdn;meid;esn;a_key\n001012025550130;130", map[string]string{
		"001012025550131;131;9.90004E+13":      "rounded",
		"1,01203E+12;131":                      "rounded",
		"1012025550131;131":                    "lost its leading zeros",
		"42072025550131;131":                   "enter 042072025550131",
		"001012025550131;2025550131.0":         "decimal places",
		"001012025550131;131;1234567890123":    "dropped its leading zeros",
		"001012025550131;131;AF0123450ABCDE1":  "check digit",
		"001012025550131;131;;;FEDCBA98765432": "A-key",
		"001012025550131;130":                  "already belongs to row 3",
		"001012025550131;147":                  "already belongs to subscriber",
		"001012025550130;131":                  "is in row 3 too",
		"001012025550123;131":                  "--update",
		";131":                                 "needs an IMSI",
	})
	check(ImportEquipment, "list,id,last,svn\nblock,A1000000000001", map[string]string{
		"block,9.90004E+13":                   "rounded",
		"pink,A1000000000001":                 "not a list",
		"block,A1000000000002,A1000000000001": "ends before it starts",
		"allow,35209900176148,,1":             "only block and track",
		"track,3520990017614823,,24":          "two software versions",
		"track,,A1000000000001":               "needs an MEID",
	})
	dry := Options{DryRun: true}
	if s, e := mustImport(t, ImportSubscribers, db, "imsi,mdn\n001012025550130,130", dry), mustImport(t, ImportEquipment, db, someEquipment, dry); s.Added != 1 || e.Added != 4 {
		t.Errorf("dry runs: %+v, %+v", s, e)
	}
	if s, e := export(t, db); s != subscribers || e != equipment {
		t.Errorf("the store changed: %q, %q", s, e)
	}
}

func TestAnUpdateKeepsWhatTheFileDoesNotGive(t *testing.T) {
	db := open(t)
	mustImport(t, ImportSubscribers, db, someSubscribers, Options{})
	report := mustImport(t, ImportSubscribers, db, "imsi,mdn,name\n001012025550123,500,", Options{Update: true})
	all, err := db.Subscribers()
	if s := all[0]; err != nil || report.Updated != 1 || s.MDN != "500" || s.Name != "" || s.MEID.String() != "AF0123450ABCDE" || fmt.Sprintf("%X", s.AKey.Octets()) != "0123456789ABCDEF" {
		t.Errorf("%+v, %+v, %v", report, s, err)
	}
}

func TestWarnings(t *testing.T) {
	seen := map[ident.ESN]ident.MEID{}
	var first, second ident.MEID
	for i := uint64(0); first.IsZero(); i++ {
		second = ident.NewMEID(0xA1000000000000 + i)
		first, seen[second.PseudoESN()] = seen[second.PseudoESN()], second
	}
	db := open(t)
	mustImport(t, ImportSubscribers, db, "imsi,mdn,meid\n001012025550100,100,"+first.String(), Options{})
	report := mustImport(t, ImportSubscribers, db, "imsi,mdn,meid,colour\n001012025550101,101,"+second.String()+"\n025550102,102\n202555010,103\n001012025550104,104,293608736500703000", Options{})
	got := fmt.Sprint(report.Warnings)
	for _, want := range []string{fmt.Sprintf("row 2: pESN %v is shared with subscriber 001012025550100", first.PseudoESN()), `ignored: "colour"`, "row 4: imsi 202555010 has 9 digits", "row 5: 293608736500703000 ends in zeros"} {
		if !strings.Contains(got, want) || report.WarningCount != 4 {
			t.Errorf("no %q in %s", want, got)
		}
	}
}

func TestMEIDsInEveryTypedForm(t *testing.T) {
	var vectors struct {
		Equipment []struct {
			MEID    ident.MEID
			TypedAs []string `json:"typed_as"`
		}
	}
	testenv.Vectors(t, "meid.json", &vectors)
	db := open(t)
	for _, v := range vectors.Equipment {
		report := mustImport(t, ImportEquipment, db, strings.Join(v.TypedAs, "\n"), Options{List: store.BlockList})
		if status, err := db.CheckEquipment(v.MEID); err != nil || status != store.EquipmentBlock || report.Added != 1 || report.Rows != len(v.TypedAs) {
			t.Errorf("%v: %+v, %v, %v", v.MEID, report, status, err)
		}
	}
}

func benchmarkImport(b *testing.B, run importFunc, rows int, header string, row func(i int, meid uint64) string) {
	var file strings.Builder
	file.WriteString(header)
	random := rand.New(rand.NewPCG(3, 4))
	for i := range rows {
		file.WriteString(row(i, 0xA0000000000000+random.Uint64N(1<<48)))
	}
	for b.Loop() {
		if report := mustImport(b, run, open(b), file.String(), Options{}); report.Added != rows {
			b.Fatal(report.Added)
		}
	}
}

func BenchmarkImport100000Subscribers(b *testing.B) {
	benchmarkImport(b, ImportSubscribers, 100_000, "imsi,mdn,meid,name,a_key\n", func(i int, meid uint64) string {
		return fmt.Sprintf("00101%010d,%d,%X,Handset %d,%016X\n", 2020000000+i, 3030000000+i, meid, i, meid)
	})
}

// Every second entry is a range.
func BenchmarkImportAMillionEquipmentEntries(b *testing.B) {
	benchmarkImport(b, ImportEquipment, 1_000_000, "list,id,note\n", func(i int, meid uint64) string {
		list := []string{"allow", "block", "track"}[i%3]
		if i%2 == 0 {
			return fmt.Sprintf("%s,%X..%X,batch %d\n", list, meid, meid+1000, i)
		}
		return fmt.Sprintf("%s,%X,\n", list, meid)
	})
}
