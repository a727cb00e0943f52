-- A made-up office after three weeks with release 1: see test_upgrading.py.
BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0001');
CREATE TABLE conflicts (
	"row" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	job TEXT NOT NULL, 
	other_job TEXT NOT NULL
);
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
	max_days_in_a_row INTEGER, 
	CONSTRAINT uq_employees_name UNIQUE (name)
);
INSERT INTO "employees" VALUES(1,'Ada','[]','',NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "employees" VALUES(2,'Bo','[]','',NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "employees" VALUES(4,'Di','[]','',NULL,NULL,NULL,NULL,NULL,NULL,NULL);
CREATE TABLE fairshift (
	"row" INTEGER NOT NULL, 
	revision INTEGER NOT NULL, 
	identity TEXT NOT NULL, 
	settings TEXT NOT NULL, 
	CONSTRAINT pk_fairshift PRIMARY KEY ("row"), 
	CONSTRAINT ck_fairshift_one_row CHECK (row = 1)
);
INSERT INTO "fairshift" VALUES(1,13,'7f35017d702e40689b2308a51e4e10dd','{"timezone": "Europe/Berlin", "week_start": "monday", "rest_hours": "0", "budget_per": "roster", "max_changes": 2, "default_satisfaction": "5", "fairness": "points", "carry_over": 0, "time_limit": "10"}');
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
	effort TEXT, 
	CONSTRAINT uq_jobs_id UNIQUE (id), 
	CONSTRAINT ck_jobs_people CHECK (people >= 0), 
	CONSTRAINT ck_jobs_priority CHECK (priority >= 1)
);
INSERT INTO "jobs" VALUES(1,'jix5luyc','Day','[]','','[]','2026-11-02 09:00:00','2026-11-02 17:00:00','weekdays','[]','',NULL,2,1,NULL,NULL);
INSERT INTO "jobs" VALUES(2,'jlhzt3dc','Evening','[]','','[]','2026-11-02 17:00:00','2026-11-02 23:00:00','fri','[]','',NULL,2,1,NULL,NULL);
INSERT INTO "jobs" VALUES(3,'je3vptgm','Night','[]','','[]','2026-11-02 23:00:00','2026-11-03 07:00:00','fri','[]','',NULL,2,1,NULL,NULL);
INSERT INTO "jobs" VALUES(4,'jgj66rye','Audit','["auditor"]','','[]','2026-11-19 09:00:00','2026-11-19 12:00:00','','[]','',NULL,1,1,NULL,NULL);
CREATE TABLE leave (
	"row" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	employee_row INTEGER NOT NULL, 
	start TEXT NOT NULL, 
	"end" TEXT NOT NULL, 
	repeat TEXT NOT NULL, 
	except_days TEXT NOT NULL, 
	timezone TEXT NOT NULL, 
	until TEXT, 
	CONSTRAINT fk_leave_employee_row FOREIGN KEY(employee_row) REFERENCES employees ("row") ON DELETE CASCADE
);
CREATE TABLE pins (
	"row" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	employee_row INTEGER NOT NULL, 
	job TEXT NOT NULL, 
	day TEXT, 
	CONSTRAINT fk_pins_employee_row FOREIGN KEY(employee_row) REFERENCES employees ("row") ON DELETE CASCADE
);
INSERT INTO "pins" VALUES(1,1,'Day','4');
INSERT INTO "pins" VALUES(2,1,'Evening',NULL);
INSERT INTO "pins" VALUES(3,1,'Night',NULL);
CREATE TABLE ratings (
	"row" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	employee_row INTEGER NOT NULL, 
	job TEXT NOT NULL, 
	satisfaction TEXT, 
	effort TEXT, 
	day TEXT, 
	CONSTRAINT fk_ratings_employee_row FOREIGN KEY(employee_row) REFERENCES employees ("row") ON DELETE CASCADE
);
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
INSERT INTO "roster_gaps" VALUES(3,0,'jgj66rye','Thu 19 Nov, Audit needs 1 with the skill auditor and has 0; nobody has the skill auditor. Proven shortage: 1 person needed, 0 available.',1,1);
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
	counted BOOLEAN NOT NULL, 
	CONSTRAINT pk_roster_people PRIMARY KEY (roster, name), 
	CONSTRAINT fk_roster_people_roster FOREIGN KEY(roster) REFERENCES rosters (number) ON DELETE CASCADE
);
INSERT INTO "roster_people" VALUES(1,0,'Ada','','25','0','25','40','40',NULL,5,0,1,1);
INSERT INTO "roster_people" VALUES(1,1,'Bo','','25','0','25','38','38',NULL,5,0,2,1);
INSERT INTO "roster_people" VALUES(1,2,'Cy','','20','0','20','30','30',NULL,4,0,3,1);
INSERT INTO "roster_people" VALUES(2,0,'Ada','','25','0','25','38','38',NULL,5,0,1,1);
INSERT INTO "roster_people" VALUES(2,1,'Bo','','25','0','25','40','40',NULL,5,0,2,1);
INSERT INTO "roster_people" VALUES(2,2,'Cyd','','20','0','20','30','30',NULL,4,0,3,1);
INSERT INTO "roster_people" VALUES(3,0,'Ada','','25','0','25','38','38',NULL,5,0,1,1);
INSERT INTO "roster_people" VALUES(3,1,'Bo','','25','0','25','40','40',NULL,5,0,2,1);
INSERT INTO "roster_people" VALUES(3,2,'Di','','20','0','20','30','30',NULL,4,0,4,1);
CREATE TABLE roster_places (
	roster INTEGER NOT NULL, 
	position INTEGER NOT NULL, 
	shift TEXT NOT NULL, 
	employee TEXT NOT NULL, 
	satisfaction TEXT NOT NULL, 
	effort TEXT NOT NULL, 
	slot INTEGER NOT NULL, 
	CONSTRAINT pk_roster_places PRIMARY KEY (roster, shift, slot), 
	CONSTRAINT fk_roster_places_roster_shift FOREIGN KEY(roster, shift) REFERENCES roster_shifts (roster, "key") ON DELETE CASCADE, 
	CONSTRAINT fk_roster_places_roster_employee FOREIGN KEY(roster, employee) REFERENCES roster_people (roster, name) ON DELETE CASCADE, 
	CONSTRAINT fk_roster_places_roster FOREIGN KEY(roster) REFERENCES rosters (number) ON DELETE CASCADE
);
INSERT INTO "roster_places" VALUES(1,0,'jix5luyc@2026-11-02','Ada','5','8',0);
INSERT INTO "roster_places" VALUES(1,1,'jix5luyc@2026-11-02','Bo','5','8',1);
INSERT INTO "roster_places" VALUES(1,2,'jix5luyc@2026-11-03','Ada','5','8',0);
INSERT INTO "roster_places" VALUES(1,3,'jix5luyc@2026-11-03','Cy','5','8',1);
INSERT INTO "roster_places" VALUES(1,4,'jix5luyc@2026-11-04','Bo','5','8',0);
INSERT INTO "roster_places" VALUES(1,5,'jix5luyc@2026-11-04','Cy','5','8',1);
INSERT INTO "roster_places" VALUES(1,6,'jix5luyc@2026-11-05','Ada','5','8',0);
INSERT INTO "roster_places" VALUES(1,7,'jix5luyc@2026-11-05','Bo','5','8',1);
INSERT INTO "roster_places" VALUES(1,8,'jix5luyc@2026-11-06','Ada','5','8',0);
INSERT INTO "roster_places" VALUES(1,9,'jix5luyc@2026-11-06','Cy','5','8',1);
INSERT INTO "roster_places" VALUES(1,10,'jlhzt3dc@2026-11-06','Bo','5','6',0);
INSERT INTO "roster_places" VALUES(1,11,'jlhzt3dc@2026-11-06','Cy','5','6',1);
INSERT INTO "roster_places" VALUES(1,12,'je3vptgm@2026-11-06','Ada','5','8',0);
INSERT INTO "roster_places" VALUES(1,13,'je3vptgm@2026-11-06','Bo','5','8',1);
INSERT INTO "roster_places" VALUES(2,0,'jix5luyc@2026-11-09','Bo','5','8',0);
INSERT INTO "roster_places" VALUES(2,1,'jix5luyc@2026-11-09','Cyd','5','8',1);
INSERT INTO "roster_places" VALUES(2,2,'jix5luyc@2026-11-10','Bo','5','8',0);
INSERT INTO "roster_places" VALUES(2,3,'jix5luyc@2026-11-10','Cyd','5','8',1);
INSERT INTO "roster_places" VALUES(2,4,'jix5luyc@2026-11-11','Ada','5','8',0);
INSERT INTO "roster_places" VALUES(2,5,'jix5luyc@2026-11-11','Bo','5','8',1);
INSERT INTO "roster_places" VALUES(2,6,'jix5luyc@2026-11-12','Ada','5','8',0);
INSERT INTO "roster_places" VALUES(2,7,'jix5luyc@2026-11-12','Cyd','5','8',1);
INSERT INTO "roster_places" VALUES(2,8,'jix5luyc@2026-11-13','Ada','5','8',0);
INSERT INTO "roster_places" VALUES(2,9,'jix5luyc@2026-11-13','Bo','5','8',1);
INSERT INTO "roster_places" VALUES(2,10,'jlhzt3dc@2026-11-13','Ada','5','6',0);
INSERT INTO "roster_places" VALUES(2,11,'jlhzt3dc@2026-11-13','Cyd','5','6',1);
INSERT INTO "roster_places" VALUES(2,12,'je3vptgm@2026-11-13','Ada','5','8',0);
INSERT INTO "roster_places" VALUES(2,13,'je3vptgm@2026-11-13','Bo','5','8',1);
INSERT INTO "roster_places" VALUES(3,0,'jix5luyc@2026-11-16','Bo','5','8',0);
INSERT INTO "roster_places" VALUES(3,1,'jix5luyc@2026-11-16','Di','5','8',1);
INSERT INTO "roster_places" VALUES(3,2,'jix5luyc@2026-11-17','Bo','5','8',0);
INSERT INTO "roster_places" VALUES(3,3,'jix5luyc@2026-11-17','Di','5','8',1);
INSERT INTO "roster_places" VALUES(3,4,'jix5luyc@2026-11-18','Ada','5','8',0);
INSERT INTO "roster_places" VALUES(3,5,'jix5luyc@2026-11-18','Bo','5','8',1);
INSERT INTO "roster_places" VALUES(3,6,'jix5luyc@2026-11-19','Ada','5','8',0);
INSERT INTO "roster_places" VALUES(3,7,'jix5luyc@2026-11-19','Di','5','8',1);
INSERT INTO "roster_places" VALUES(3,8,'jix5luyc@2026-11-20','Ada','5','8',0);
INSERT INTO "roster_places" VALUES(3,9,'jix5luyc@2026-11-20','Bo','5','8',1);
INSERT INTO "roster_places" VALUES(3,10,'jlhzt3dc@2026-11-20','Ada','5','6',0);
INSERT INTO "roster_places" VALUES(3,11,'jlhzt3dc@2026-11-20','Di','5','6',1);
INSERT INTO "roster_places" VALUES(3,12,'je3vptgm@2026-11-20','Ada','5','8',0);
INSERT INTO "roster_places" VALUES(3,13,'je3vptgm@2026-11-20','Bo','5','8',1);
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
	priority INTEGER NOT NULL, 
	CONSTRAINT pk_roster_shifts PRIMARY KEY (roster, "key"), 
	CONSTRAINT fk_roster_shifts_roster FOREIGN KEY(roster) REFERENCES rosters (number) ON DELETE CASCADE
);
INSERT INTO "roster_shifts" VALUES(1,0,'jix5luyc@2026-11-02','jix5luyc','Day','2026-11-02','2026-11-02 08:00:00+00:00','2026-11-02 16:00:00+00:00','[]','',2,1);
INSERT INTO "roster_shifts" VALUES(1,1,'jix5luyc@2026-11-03','jix5luyc','Day','2026-11-03','2026-11-03 08:00:00+00:00','2026-11-03 16:00:00+00:00','[]','',2,1);
INSERT INTO "roster_shifts" VALUES(1,2,'jix5luyc@2026-11-04','jix5luyc','Day','2026-11-04','2026-11-04 08:00:00+00:00','2026-11-04 16:00:00+00:00','[]','',2,1);
INSERT INTO "roster_shifts" VALUES(1,3,'jix5luyc@2026-11-05','jix5luyc','Day','2026-11-05','2026-11-05 08:00:00+00:00','2026-11-05 16:00:00+00:00','[]','',2,1);
INSERT INTO "roster_shifts" VALUES(1,4,'jix5luyc@2026-11-06','jix5luyc','Day','2026-11-06','2026-11-06 08:00:00+00:00','2026-11-06 16:00:00+00:00','[]','',2,1);
INSERT INTO "roster_shifts" VALUES(1,5,'jlhzt3dc@2026-11-06','jlhzt3dc','Evening','2026-11-06','2026-11-06 16:00:00+00:00','2026-11-06 22:00:00+00:00','[]','',2,1);
INSERT INTO "roster_shifts" VALUES(1,6,'je3vptgm@2026-11-06','je3vptgm','Night','2026-11-06','2026-11-06 22:00:00+00:00','2026-11-07 06:00:00+00:00','[]','',2,1);
INSERT INTO "roster_shifts" VALUES(2,0,'jix5luyc@2026-11-09','jix5luyc','Day','2026-11-09','2026-11-09 08:00:00+00:00','2026-11-09 16:00:00+00:00','[]','',2,1);
INSERT INTO "roster_shifts" VALUES(2,1,'jix5luyc@2026-11-10','jix5luyc','Day','2026-11-10','2026-11-10 08:00:00+00:00','2026-11-10 16:00:00+00:00','[]','',2,1);
INSERT INTO "roster_shifts" VALUES(2,2,'jix5luyc@2026-11-11','jix5luyc','Day','2026-11-11','2026-11-11 08:00:00+00:00','2026-11-11 16:00:00+00:00','[]','',2,1);
INSERT INTO "roster_shifts" VALUES(2,3,'jix5luyc@2026-11-12','jix5luyc','Day','2026-11-12','2026-11-12 08:00:00+00:00','2026-11-12 16:00:00+00:00','[]','',2,1);
INSERT INTO "roster_shifts" VALUES(2,4,'jix5luyc@2026-11-13','jix5luyc','Day','2026-11-13','2026-11-13 08:00:00+00:00','2026-11-13 16:00:00+00:00','[]','',2,1);
INSERT INTO "roster_shifts" VALUES(2,5,'jlhzt3dc@2026-11-13','jlhzt3dc','Evening','2026-11-13','2026-11-13 16:00:00+00:00','2026-11-13 22:00:00+00:00','[]','',2,1);
INSERT INTO "roster_shifts" VALUES(2,6,'je3vptgm@2026-11-13','je3vptgm','Night','2026-11-13','2026-11-13 22:00:00+00:00','2026-11-14 06:00:00+00:00','[]','',2,1);
INSERT INTO "roster_shifts" VALUES(3,0,'jgj66rye','jgj66rye','Audit','2026-11-19','2026-11-19 08:00:00+00:00','2026-11-19 11:00:00+00:00','["auditor"]','',1,1);
INSERT INTO "roster_shifts" VALUES(3,1,'jix5luyc@2026-11-16','jix5luyc','Day','2026-11-16','2026-11-16 08:00:00+00:00','2026-11-16 16:00:00+00:00','[]','',2,1);
INSERT INTO "roster_shifts" VALUES(3,2,'jix5luyc@2026-11-17','jix5luyc','Day','2026-11-17','2026-11-17 08:00:00+00:00','2026-11-17 16:00:00+00:00','[]','',2,1);
INSERT INTO "roster_shifts" VALUES(3,3,'jix5luyc@2026-11-18','jix5luyc','Day','2026-11-18','2026-11-18 08:00:00+00:00','2026-11-18 16:00:00+00:00','[]','',2,1);
INSERT INTO "roster_shifts" VALUES(3,4,'jix5luyc@2026-11-19','jix5luyc','Day','2026-11-19','2026-11-19 08:00:00+00:00','2026-11-19 16:00:00+00:00','[]','',2,1);
INSERT INTO "roster_shifts" VALUES(3,5,'jix5luyc@2026-11-20','jix5luyc','Day','2026-11-20','2026-11-20 08:00:00+00:00','2026-11-20 16:00:00+00:00','[]','',2,1);
INSERT INTO "roster_shifts" VALUES(3,6,'jlhzt3dc@2026-11-20','jlhzt3dc','Evening','2026-11-20','2026-11-20 16:00:00+00:00','2026-11-20 22:00:00+00:00','[]','',2,1);
INSERT INTO "roster_shifts" VALUES(3,7,'je3vptgm@2026-11-20','je3vptgm','Night','2026-11-20','2026-11-20 22:00:00+00:00','2026-11-21 06:00:00+00:00','[]','',2,1);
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
	seconds DOUBLE NOT NULL, 
	CONSTRAINT ck_rosters_period CHECK (first_day <= last_day), 
	CONSTRAINT ck_rosters_state CHECK (state IN ('draft', 'published', 'superseded'))
);
INSERT INTO "rosters" VALUES(1,'2026-11-02','2026-11-06','published','optimal','20','20','path-dp','0','{"timezone": "Europe/Berlin", "week_start": "monday", "rest_hours": "0", "budget_per": "roster", "max_changes": 2, "default_satisfaction": "5", "fairness": "points", "carry_over": 0, "time_limit": "10"}','[]','','2026-12-31 07:14:44.500526+00:00','2026-10-31 23:00:00+00:00','2026-12-31 07:14:44.528438+00:00',0,0.639);
INSERT INTO "rosters" VALUES(2,'2026-11-09','2026-11-15','published','optimal','20','20','path-dp','0','{"timezone": "Europe/Berlin", "week_start": "monday", "rest_hours": "0", "budget_per": "roster", "max_changes": 2, "default_satisfaction": "5", "fairness": "points", "carry_over": 0, "time_limit": "10"}','[]','','2026-12-31 07:14:59.802118+00:00','2026-11-06 23:00:00+00:00','2026-12-31 07:14:59.834499+00:00',0,0.665);
INSERT INTO "rosters" VALUES(3,'2026-11-16','2026-11-22','published','optimal','20','20','path-dp','0','{"timezone": "Europe/Berlin", "week_start": "monday", "rest_hours": "0", "budget_per": "roster", "max_changes": 2, "default_satisfaction": "5", "fairness": "points", "carry_over": 0, "time_limit": "10"}','[]','02b8ba9d5b35a3f47fdcfa9b9a93877287c8f8617c7e096d04fb2ed7e82ea6f9','2026-12-31 07:15:08.885295+00:00','2026-11-15 23:00:00+00:00','2026-12-31 07:15:08.932015+00:00',1,0.609);
CREATE TABLE runs (
	number INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	started_at TEXT NOT NULL, 
	summary TEXT NOT NULL, 
	exit_code INTEGER NOT NULL, 
	seconds DOUBLE NOT NULL
);
INSERT INTO "runs" VALUES(1,'2026-12-31 07:15:08.180326+00:00','Published 2026-11-16 to 2026-11-22 as roster 3, with 1 place open.',3,0.802);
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
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('employees',4);
INSERT INTO "sqlite_sequence" VALUES('jobs',4);
INSERT INTO "sqlite_sequence" VALUES('rosters',3);
INSERT INTO "sqlite_sequence" VALUES('pins',3);
INSERT INTO "sqlite_sequence" VALUES('runs',1);
COMMIT;
