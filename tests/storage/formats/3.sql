BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0003');
CREATE TABLE availability (
	"row" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	employee_row INTEGER NOT NULL, 
	start TEXT NOT NULL, 
	"end" TEXT NOT NULL, 
	repeat TEXT NOT NULL, 
	except_days TEXT NOT NULL, 
	timezone TEXT NOT NULL, 
	available TEXT NOT NULL, 
	job TEXT NOT NULL, 
	until TEXT, 
	CONSTRAINT fk_availability_employee_row FOREIGN KEY(employee_row) REFERENCES employees ("row") ON DELETE CASCADE
);
INSERT INTO "availability" VALUES(1,1,'2027-02-01 17:00:00','2027-02-01 22:00:00','mon;wed','["2027-02-08"]','UTC','if need be','Night','2027-03-01');
CREATE TABLE conflicts (
	"row" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	job TEXT NOT NULL, 
	other_job TEXT NOT NULL
);
INSERT INTO "conflicts" VALUES(1,'Night','again');
CREATE TABLE employees (
	"row" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	name TEXT NOT NULL, 
	skills TEXT NOT NULL, 
	email TEXT NOT NULL, 
	budget TEXT, 
	max_hours_per_week TEXT, 
	min_hours_per_week TEXT, 
	rest_hours TEXT, 
	first_day TEXT, 
	last_day TEXT, 
	max_days_in_a_row INTEGER, contract_hours TEXT, reserve BOOLEAN DEFAULT '0' NOT NULL, amendments TEXT DEFAULT '[]' NOT NULL, contract_per TEXT DEFAULT 'week' NOT NULL, max_overtime TEXT DEFAULT '0' NOT NULL, born TEXT, pay TEXT, leave_allowance TEXT, role TEXT DEFAULT '' NOT NULL, removed_on TEXT, removed_after INTEGER, 
	CONSTRAINT uq_employees_name UNIQUE (name)
);
INSERT INTO "employees" VALUES(1,'Ada','["nurse", "a;b"]','ada@example.org','37.55','40','0.1','0','1900-01-01','2199-12-31',5,'31.5',1,'[["2027-02-01", [["contract_hours", null], ["skills", "[\"senior\"]"]], false], ["2027-03-01", [["contract_hours", "20.5"]], false]]','month','2.5','1990-02-28','12.35','210','Nurses',NULL,NULL);
INSERT INTO "employees" VALUES(2,'Zoë''; DROP TABLE jobs; --','[]','',NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,'[]','week','0',NULL,NULL,NULL,'',NULL,NULL);
CREATE TABLE fairshift (
	"row" INTEGER NOT NULL, 
	revision INTEGER NOT NULL, 
	identity TEXT NOT NULL, 
	settings TEXT NOT NULL, 
	CONSTRAINT pk_fairshift PRIMARY KEY ("row"), 
	CONSTRAINT ck_fairshift_one_row CHECK (row = 1)
);
INSERT INTO "fairshift" VALUES(1,12,'c4374b01312342b28e6b7d070e2fe309','{"timezone": "Europe/Berlin", "week_start": "sunday", "rest_hours": "10.5", "budget_per": "week", "max_changes": 2, "default_satisfaction": "4.25", "fairness": "share", "carry_over": 3, "time_limit": "0.5", "notice_hours": "1.5", "country": "DE-BY", "law": "eu", "night": "22:00-05:00", "step": 30, "leave_year": "04-01", "name": "Ward 7"}');
CREATE TABLE jobs (
	"row" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	id TEXT NOT NULL, 
	name TEXT NOT NULL, 
	skills TEXT NOT NULL, 
	location TEXT NOT NULL, 
	people_on TEXT NOT NULL, 
	start TEXT NOT NULL, 
	"end" TEXT NOT NULL, 
	repeat TEXT NOT NULL, 
	except_days TEXT NOT NULL, 
	timezone TEXT NOT NULL, 
	until TEXT, 
	people INTEGER NOT NULL, 
	priority INTEGER NOT NULL, 
	satisfaction TEXT, 
	effort TEXT, tags TEXT DEFAULT '[]' NOT NULL, min_people INTEGER, max_people INTEGER, break_minutes INTEGER DEFAULT '0' NOT NULL, optional BOOLEAN DEFAULT '0' NOT NULL, note TEXT DEFAULT '' NOT NULL, except_holidays BOOLEAN DEFAULT '0' NOT NULL, amendments TEXT DEFAULT '[]' NOT NULL, removed_on TEXT, removed_after INTEGER, break_after INTEGER DEFAULT '0' NOT NULL, shortest INTEGER, longest INTEGER, 
	CONSTRAINT uq_jobs_id UNIQUE (id), 
	CONSTRAINT ck_jobs_people CHECK (people >= 0), 
	CONSTRAINT ck_jobs_priority CHECK (priority >= 1)
);
INSERT INTO "jobs" VALUES(1,'007','Night','["nurse"]','Ward 1','[["2027-01-13", 0]]','2027-01-04 22:00:00','2027-01-05 05:20:00','mon;wed','["2027-01-06", "2027-01-11"]','America/New_York','2027-06-30',2,3,'2.5','999999.99','["late"]',0,4,30,1,'Bring keys.',1,'[["2027-02-01", [["start", "2027-01-04 21:00:00"], ["people", 3]], false]]',NULL,NULL,360,240,480);
INSERT INTO "jobs" VALUES(2,'again','Clocks','[]','','[]','2027-10-31 02:45:00','2027-10-31 02:15:00 again','','[]','',NULL,1,1,NULL,NULL,'[]',NULL,NULL,0,0,'',0,'[]',NULL,NULL,0,NULL,NULL);
CREATE TABLE leave (
	"row" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	employee_row INTEGER NOT NULL, 
	start TEXT NOT NULL, 
	"end" TEXT NOT NULL, 
	repeat TEXT NOT NULL, 
	except_days TEXT NOT NULL, 
	timezone TEXT NOT NULL, 
	until TEXT, kind TEXT DEFAULT '' NOT NULL, uid TEXT DEFAULT '' NOT NULL, hours TEXT, status TEXT DEFAULT 'approved' NOT NULL, 
	CONSTRAINT fk_leave_employee_row FOREIGN KEY(employee_row) REFERENCES employees ("row") ON DELETE CASCADE
);
INSERT INTO "leave" VALUES(1,1,'2027-02-01 00:00:00','2027-02-02 00:00:00','weekly','["2027-02-08"]','UTC','2027-03-01','annual','a@b','7.5','requested');
CREATE TABLE pins (
	"row" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	employee_row INTEGER NOT NULL, 
	job TEXT NOT NULL, 
	day TEXT, 
	CONSTRAINT fk_pins_employee_row FOREIGN KEY(employee_row) REFERENCES employees ("row") ON DELETE CASCADE
);
INSERT INTO "pins" VALUES(1,1,'Night','6');
INSERT INTO "pins" VALUES(2,2,'again',NULL);
CREATE TABLE premiums (
	"row" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	id TEXT NOT NULL, 
	rate TEXT NOT NULL, 
	who TEXT NOT NULL, 
	jobs TEXT NOT NULL, 
	days TEXT NOT NULL, 
	hours TEXT NOT NULL, 
	over TEXT NOT NULL, 
	per TEXT NOT NULL, 
	note TEXT NOT NULL, 
	first_day TEXT, 
	last_day TEXT
);
INSERT INTO "premiums" VALUES(1,'p1','x1.5','[["nurse"], false]','[["Night"], true]','[[6], [], false, false]','22:00-06:00','contract','week','Sundays.','2027-01-04',NULL);
CREATE TABLE public_holidays (
	"row" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	day TEXT NOT NULL, 
	name TEXT NOT NULL
, ordinary BOOLEAN DEFAULT '0' NOT NULL);
INSERT INTO "public_holidays" VALUES(1,'2027-01-06','Epiphany',1);
CREATE TABLE ratings (
	"row" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	employee_row INTEGER NOT NULL, 
	job TEXT NOT NULL, 
	satisfaction TEXT, 
	effort TEXT, 
	day TEXT, 
	CONSTRAINT fk_ratings_employee_row FOREIGN KEY(employee_row) REFERENCES employees ("row") ON DELETE CASCADE
);
INSERT INTO "ratings" VALUES(1,2,'Night','no',NULL,'0');
INSERT INTO "ratings" VALUES(2,1,'007','0.07',NULL,'2027-01-04');
INSERT INTO "ratings" VALUES(3,1,'Clocks',NULL,'3',NULL);
CREATE TABLE readings (
	layout TEXT NOT NULL, 
	answers TEXT NOT NULL, 
	CONSTRAINT pk_readings PRIMARY KEY (layout)
);
CREATE TABLE roster_breaches (
	roster INTEGER NOT NULL, 
	position INTEGER NOT NULL, 
	size INTEGER NOT NULL, 
	broken BOOLEAN NOT NULL, 
	accepted BOOLEAN NOT NULL, 
	rule TEXT NOT NULL, 
	jobs TEXT NOT NULL, 
	keys TEXT NOT NULL, 
	first_day TEXT NOT NULL, 
	last_day TEXT NOT NULL, 
	reason TEXT NOT NULL, 
	id TEXT, 
	employee TEXT, 
	weight INTEGER, 
	CONSTRAINT pk_roster_breaches PRIMARY KEY (roster, position), 
	CONSTRAINT fk_roster_breaches_roster FOREIGN KEY(roster) REFERENCES rosters (number) ON DELETE CASCADE
);
INSERT INTO "roster_breaches" VALUES(1,0,2,1,1,'team','["007"]','["007/2027-01-04"]','2027-01-04','2027-01-10','Nobody is a senior.',NULL,NULL,NULL);
INSERT INTO "roster_breaches" VALUES(1,1,2,1,1,'team','["007"]','["007/2027-01-04"]','2027-01-04','2027-01-10','Nobody is a senior.',NULL,NULL,NULL);
INSERT INTO "roster_breaches" VALUES(1,2,2,0,0,'team','["007"]','["007/2027-01-04"]','2027-01-04','2027-01-10','Nobody is a senior.','r1','Ada',3);
CREATE TABLE roster_gaps (
	roster INTEGER NOT NULL, 
	position INTEGER NOT NULL, 
	shift TEXT NOT NULL, 
	reason TEXT NOT NULL, 
	places INTEGER NOT NULL, 
	proven BOOLEAN NOT NULL, 
	CONSTRAINT pk_roster_gaps PRIMARY KEY (roster, shift), 
	CONSTRAINT fk_roster_gaps_roster_shift FOREIGN KEY(roster, shift) REFERENCES roster_shifts (roster, "key") ON DELETE CASCADE, 
	CONSTRAINT fk_roster_gaps_roster FOREIGN KEY(roster) REFERENCES rosters (number) ON DELETE CASCADE
);
INSERT INTO "roster_gaps" VALUES(1,0,'z','Not filled in the time allowed.',2,0);
INSERT INTO "roster_gaps" VALUES(1,1,'007/2027-01-04','Only Ada can.',1,1);
CREATE TABLE roster_people (
	roster INTEGER NOT NULL, 
	position INTEGER NOT NULL, 
	name TEXT NOT NULL, 
	email TEXT NOT NULL, 
	score TEXT NOT NULL, 
	carried TEXT NOT NULL, 
	satisfaction TEXT NOT NULL, 
	effort TEXT NOT NULL, 
	hours TEXT NOT NULL, 
	budget TEXT, 
	jobs INTEGER NOT NULL, 
	days_away INTEGER NOT NULL, 
	employee_row INTEGER, 
	counted BOOLEAN NOT NULL, reserve BOOLEAN DEFAULT '0' NOT NULL, open_days INTEGER, presence TEXT, due_hours TEXT, balance TEXT DEFAULT '0' NOT NULL, load TEXT, wishes INTEGER DEFAULT '0' NOT NULL, wishes_met INTEGER DEFAULT '0' NOT NULL, role TEXT DEFAULT '' NOT NULL, cost TEXT, basis TEXT, 
	CONSTRAINT pk_roster_people PRIMARY KEY (roster, name), 
	CONSTRAINT fk_roster_people_roster FOREIGN KEY(roster) REFERENCES rosters (number) ON DELETE CASCADE
);
INSERT INTO "roster_people" VALUES(1,0,'Zoë''; DROP TABLE jobs; --','ada@example.org','20.07','20','0.07','22/3','22/3',NULL,0,2,NULL,0,1,7,'5/7','45/2','-1/3','98.5',3,2,'Nurses','90.57','[[["wwcj---", false], ["wwwwwww", true]], [[360, 840]], [["2027-01-01 12:00:00.000250+00:00", "2027-01-04 21:00:00+00:00"]], [["2027-01-04", "2027-01-04 21:00:00+00:00", "2027-01-05 04:20:00+00:00", "22/3", "leave"]], [["nights", 1.5]], 2]');
INSERT INTO "roster_people" VALUES(1,1,'Ada','ada@example.org','20.07','20','0.07','22/3','22/3','751/140',1,2,1,1,1,7,'5/7','45/2','-1/3','98.5',3,2,'Nurses','90.57','[[["wwcj---", false], ["wwwwwww", true]], [[360, 840]], [["2027-01-01 12:00:00.000250+00:00", "2027-01-04 21:00:00+00:00"]], [["2027-01-04", "2027-01-04 21:00:00+00:00", "2027-01-05 04:20:00+00:00", "22/3", "leave"]], [["nights", 1.5]], 2]');
CREATE TABLE roster_places (
	roster INTEGER NOT NULL, 
	position INTEGER NOT NULL, 
	shift TEXT NOT NULL, 
	employee TEXT NOT NULL, 
	satisfaction TEXT NOT NULL, 
	effort TEXT NOT NULL, 
	slot INTEGER NOT NULL, by_hand BOOLEAN DEFAULT '0' NOT NULL, attendance TEXT, 
	CONSTRAINT pk_roster_places PRIMARY KEY (roster, shift, slot), 
	CONSTRAINT fk_roster_places_roster_shift FOREIGN KEY(roster, shift) REFERENCES roster_shifts (roster, "key") ON DELETE CASCADE, 
	CONSTRAINT fk_roster_places_roster_employee FOREIGN KEY(roster, employee) REFERENCES roster_people (roster, name) ON DELETE CASCADE, 
	CONSTRAINT fk_roster_places_roster FOREIGN KEY(roster) REFERENCES rosters (number) ON DELETE CASCADE
);
INSERT INTO "roster_places" VALUES(1,0,'007/2027-01-04','Ada','0.07','22/3',1,1,'["2027-01-04 21:00:00+00:00", "2027-01-01 12:00:00.000250+00:00", 0, true]');
CREATE TABLE roster_shifts (
	roster INTEGER NOT NULL, 
	position INTEGER NOT NULL, 
	"key" TEXT NOT NULL, 
	job TEXT NOT NULL, 
	name TEXT NOT NULL, 
	day TEXT NOT NULL, 
	start TEXT NOT NULL, 
	"end" TEXT NOT NULL, 
	skills TEXT NOT NULL, 
	location TEXT NOT NULL, 
	people INTEGER NOT NULL, 
	priority INTEGER NOT NULL, tags TEXT DEFAULT '[]' NOT NULL, min_people INTEGER, max_people INTEGER, break_minutes INTEGER DEFAULT '0' NOT NULL, optional BOOLEAN DEFAULT '0' NOT NULL, note TEXT DEFAULT '' NOT NULL, full_end TEXT, hourly BOOLEAN DEFAULT '0' NOT NULL, 
	CONSTRAINT pk_roster_shifts PRIMARY KEY (roster, "key"), 
	CONSTRAINT fk_roster_shifts_roster FOREIGN KEY(roster) REFERENCES rosters (number) ON DELETE CASCADE
);
INSERT INTO "roster_shifts" VALUES(1,0,'z','007','Night','2027-01-04','2027-01-04 21:00:00+00:00','2027-01-05 04:20:00+00:00','["nurse"]','Ward 1',2,3,'["late"]',0,4,30,1,'Bring keys.','2027-01-01 12:00:00.000250+00:00',1);
INSERT INTO "roster_shifts" VALUES(1,1,'007/2027-01-04','007','Night','2027-01-04','2027-01-04 21:00:00+00:00','2027-01-05 04:20:00+00:00','["nurse"]','Ward 1',2,3,'["late"]',0,4,30,1,'Bring keys.','2027-01-01 12:00:00.000250+00:00',0);
CREATE TABLE rosters (
	number INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	first_day TEXT NOT NULL, 
	last_day TEXT NOT NULL, 
	state TEXT NOT NULL, 
	status TEXT NOT NULL, 
	value TEXT NOT NULL, 
	bound TEXT NOT NULL, 
	solver TEXT NOT NULL, 
	seed TEXT NOT NULL, 
	settings TEXT NOT NULL, 
	notes TEXT NOT NULL, 
	fingerprint TEXT NOT NULL, 
	created_at TEXT NOT NULL, 
	as_of TEXT, 
	published_at TEXT, 
	open_places INTEGER NOT NULL, 
	seconds DOUBLE NOT NULL, origin TEXT DEFAULT 'solve' NOT NULL, replaces INTEGER, replanned BOOLEAN DEFAULT '0' NOT NULL, dropped TEXT DEFAULT '[]' NOT NULL, issued_at TEXT, withdrawn_at TEXT, ends_at TEXT, base INTEGER, patch TEXT DEFAULT '' NOT NULL, 
	CONSTRAINT ck_rosters_period CHECK (first_day <= last_day), 
	CONSTRAINT ck_rosters_state CHECK (state IN ('draft', 'published', 'superseded'))
);
INSERT INTO "rosters" VALUES(1,'2027-01-04','2027-01-10','published','feasible','20.07','21','path-dp','1180591620717411303424','{"timezone": "Europe/Berlin", "week_start": "sunday", "rest_hours": "10.5", "budget_per": "week", "max_changes": 2, "default_satisfaction": "4.25", "fairness": "share", "carry_over": 3, "time_limit": "0.5", "notice_hours": "1.5", "country": "DE-BY", "law": "eu", "night": "22:00-05:00", "step": 30, "leave_year": "04-01", "name": "Ward 7"}','["A hint.", "Another."]','abc','2027-01-01 12:00:00.000250+00:00','2027-01-02 00:00:00+00:00','2027-01-01 12:00:00.000250+00:00',3,0.1,'hand',7,1,'[["Ada", "z"]]','2027-01-01 12:00:00.000250+00:00',NULL,'2027-01-05 04:20:00+00:00',NULL,'');
CREATE TABLE rules (
	"row" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	id TEXT NOT NULL, 
	rule TEXT NOT NULL, 
	who TEXT NOT NULL, 
	jobs TEXT NOT NULL, 
	days TEXT NOT NULL, 
	unit TEXT NOT NULL, 
	per TEXT NOT NULL, 
	other TEXT NOT NULL, 
	note TEXT NOT NULL, 
	min TEXT, 
	max TEXT, 
	strength TEXT, 
	first_day TEXT, 
	last_day TEXT, over TEXT DEFAULT '' NOT NULL, 
	CONSTRAINT uq_rules_id UNIQUE (id)
);
INSERT INTO "rules" VALUES(1,'r1','count','[["Ada", "nurse"], true]','[["Night"], false]','[[0, 6], [["2027-01-04", "2027-01-10"]], true, true]','hours','4 weeks','[[], false]','Agreed in May.','7.5','40','3','2027-01-04','2027-01-10','17 weeks');
INSERT INTO "rules" VALUES(2,'r2','with','[[], false]','[[], false]','[[], [], false, false]','','','[["nurse"], false]','',NULL,NULL,'must',NULL,NULL,'');
CREATE TABLE runs (
	number INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	started_at TEXT NOT NULL, 
	summary TEXT NOT NULL, 
	exit_code INTEGER NOT NULL, 
	seconds DOUBLE NOT NULL
);
INSERT INTO "runs" VALUES(1,'2027-01-01 12:00:00.000250+00:00','Published roster 1.',3,1.5);
CREATE INDEX ix_leave_employee_row ON leave (employee_row);
CREATE INDEX ix_ratings_employee_row ON ratings (employee_row);
CREATE INDEX ix_pins_employee_row ON pins (employee_row);
CREATE TRIGGER one_published_roster_a_day_insert BEFORE insert ON rosters
WHEN NEW.state = 'published' AND EXISTS (
    SELECT 1 FROM rosters
    WHERE state = 'published' AND number != NEW.number
      AND first_day <= NEW.last_day AND last_day >= NEW.first_day
)
BEGIN SELECT RAISE(ABORT, 'a day can have only one published roster'); END;
CREATE TRIGGER one_published_roster_a_day_update BEFORE update ON rosters
WHEN NEW.state = 'published' AND EXISTS (
    SELECT 1 FROM rosters
    WHERE state = 'published' AND number != NEW.number
      AND first_day <= NEW.last_day AND last_day >= NEW.first_day
)
BEGIN SELECT RAISE(ABORT, 'a day can have only one published roster'); END;
CREATE INDEX ix_roster_places_roster_employee ON roster_places (roster, employee);
CREATE INDEX ix_availability_employee_row ON availability (employee_row);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('employees',2);
INSERT INTO "sqlite_sequence" VALUES('jobs',2);
INSERT INTO "sqlite_sequence" VALUES('ratings',3);
INSERT INTO "sqlite_sequence" VALUES('leave',1);
INSERT INTO "sqlite_sequence" VALUES('conflicts',1);
INSERT INTO "sqlite_sequence" VALUES('pins',2);
INSERT INTO "sqlite_sequence" VALUES('availability',1);
INSERT INTO "sqlite_sequence" VALUES('public_holidays',1);
INSERT INTO "sqlite_sequence" VALUES('rules',2);
INSERT INTO "sqlite_sequence" VALUES('premiums',1);
INSERT INTO "sqlite_sequence" VALUES('rosters',1);
INSERT INTO "sqlite_sequence" VALUES('runs',1);
COMMIT;
